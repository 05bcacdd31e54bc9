{{- with .Values.monitoring.serviceMonitor }}
{{- if .enabled }}
apiVersion: v1
kind: Service
metadata: {{- include "talaria.metadata" (list $ "metrics" "metrics") | nindent 2 }}
spec:
  # One Service finds every service and pool. The stores have no port of this name.
  clusterIP: None
  selector: {{- include "talaria.selector" (list $ "") | nindent 4 }}
  ports:
    - {name: management, port: 9090, targetPort: management}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata: {{- include "talaria.monitoringMetadata" (list $ "metrics" .labels) | nindent 2 }}
spec:
  selector:
    matchLabels: {{- include "talaria.selector" (list $ "metrics") | nindent 6 }}
  endpoints:
    - port: management
      path: /q/metrics
      interval: {{ .interval }}
      relabelings:
        - {targetLabel: installation, replacement: {{ include "talaria.installation" $ | quote }}}
        - targetLabel: component
          sourceLabels: [__meta_kubernetes_pod_label_app_kubernetes_io_component]
{{- end }}
{{- end }}
