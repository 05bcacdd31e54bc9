{{- with .Values.monitoring.alerts }}
{{- if .enabled }}
{{- $own := printf "installation=%q" (include "talaria.installation" $) }}
{{- $file := $.Files.Get "alerts.yaml" | replace `installation=~".*"` $own | replace "docs/runbooks.md" .runbooksUrl | fromYaml }}
{{- $off := .disabled }}
{{- range $group := $file.groups }}
{{- $rules := list }}
{{- range $group.rules }}
{{- if has .alert $off }}{{ $off = without $off .alert }}{{ else }}{{ $rules = append $rules . }}{{ end }}
{{- end }}
{{- $_ := set $group "rules" $rules }}
{{- end }}
{{- with $off }}{{ fail (printf "monitoring.alerts.disabled has %s, which is no alert in alerts.yaml." (first .)) }}{{ end }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata: {{- include "talaria.monitoringMetadata" (list $ "alerts" .labels) | nindent 2 }}
spec: {{- toYaml $file | nindent 2 }}
{{- end }}
{{- end }}
