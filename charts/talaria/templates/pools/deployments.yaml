{{- range $pool, $_ := .Values.workerPools }}
{{- $workload := include "talaria.pool" (list $ $pool) | fromYaml }}
{{- include "talaria.checkPool" (list $ $workload) }}
---
{{ include "talaria.deployment" (list $ $workload) }}
{{- end }}
