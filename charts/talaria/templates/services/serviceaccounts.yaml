{{- range $service, $_ := include "talaria.services" . | fromYaml }}
{{- with include "talaria.service" (list $ $service) | fromYaml }}
---
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- include "talaria.metadata" (list $ $service $service) | nindent 2 }}
  annotations:
    {{- with .azureWorkloadIdentity.clientId }}
    azure.workload.identity/client-id: {{ quote . }}
    {{- end }}
    {{- with .azureWorkloadIdentity.tenantId }}
    azure.workload.identity/tenant-id: {{ quote . }}
    {{- end }}
    {{- with .serviceAccount.annotations }}{{ toYaml . | nindent 4 }}{{ end }}
automountServiceAccountToken: false
{{- end }}
{{- end }}
