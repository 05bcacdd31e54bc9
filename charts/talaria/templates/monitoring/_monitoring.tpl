{{/* The label that tells this release's metrics from another's. */}}
{{- define "talaria.installation" -}}
{{ .Release.Namespace }}/{{ .Release.Name }}
{{- end }}

{{/* With the labels by which Prometheus or Grafana picks the object. Takes (list $ name labels). */}}
{{- define "talaria.monitoringMetadata" -}}
{{- $metadata := include "talaria.metadata" (list (first .) (index . 1) "monitoring") | fromYaml -}}
{{- merge $metadata (dict "labels" (last .)) | toYaml -}}
{{- end }}
