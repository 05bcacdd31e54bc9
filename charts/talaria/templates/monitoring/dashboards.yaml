{{- with .Values.monitoring.dashboards }}
{{- if .enabled }}
apiVersion: v1
kind: ConfigMap
metadata: {{- include "talaria.monitoringMetadata" (list $ "dashboards" .labels) | nindent 2 }}
data:
  {{- /* Grafana's sidecar puts the files of all ConfigMaps in one directory. */}}
  {{- range $path, $_ := $.Files.Glob "dashboards/*.json" }}
  talaria-{{ base $path }}: | {{- $.Files.Get $path | nindent 4 }}
  {{- end }}
{{- end }}
{{- end }}
