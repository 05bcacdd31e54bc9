{{/* "true" if any pool is scaled by KEDA. */}}
{{- define "talaria.usesKeda" -}}
{{- $found := "" -}}
{{- range $pool, $_ := .Values.workerPools -}}
{{- if (include "talaria.pool" (list $ $pool) | fromYaml).autoscaling.enabled }}{{ $found = "true" }}{{ end -}}
{{- end -}}
{{- $found -}}
{{- end }}

{{/* Takes (list $ workload). */}}
{{- define "talaria.checkPool" -}}
{{- $root := first . -}}
{{- with last . -}}
{{- $fewest := .autoscaling.enabled | ternary .autoscaling.minReplicas .replicas | int -}}
{{- if and (eq .pool "default") (lt $fewest 1) -}}
{{- fail "workerPools.default needs at least one replica, since it answers the gateways and requeues lost runs." -}}
{{- end -}}
{{- if and .autoscaling.enabled (gt $fewest (int .autoscaling.maxReplicas)) -}}
{{- fail (printf "workerPools.%s.autoscaling.minReplicas is above its maxReplicas." .pool) -}}
{{- end -}}
{{- $name := include "talaria.name" (list $root .name) -}}
{{- if gt (len $name) 54 -}}
{{- fail (printf "%s is longer than the 54 characters that KEDA allows. Shorten the pool's name or set fullnameOverride." $name) -}}
{{- end -}}
{{- end -}}
{{- end }}
