{{- if include "talaria.usesKeda" . }}
{{- $postgres := include "talaria.postgres" . | fromYaml }}
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata: {{- include "talaria.metadata" (list . "postgres" "orchestrator") | nindent 2 }}
spec:
  secretTargetRef:
    - parameter: password
      name: {{ quote $postgres.password.secretKeyRef.name }}
      key: {{ quote $postgres.password.secretKeyRef.key }}
{{- range $pool, $_ := .Values.workerPools }}
{{- with include "talaria.pool" (list $ $pool) | fromYaml }}
{{- if .autoscaling.enabled }}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata: {{- include "talaria.metadata" (list $ .name .service) | nindent 2 }}
spec:
  scaleTargetRef:
    name: {{ include "talaria.name" (list $ .name) }}
  minReplicaCount: {{ .autoscaling.minReplicas }}
  maxReplicaCount: {{ .autoscaling.maxReplicas }}
  pollingInterval: {{ .autoscaling.pollSeconds }}
  cooldownPeriod: {{ int .autoscaling.cooldownSeconds }}
  # If KEDA cannot ask, a pool at zero would leave its tenants waiting.
  fallback:
    failureThreshold: 3
    replicas: 1
    behavior: currentReplicasIfHigher
  triggers:
    - type: postgresql
      metricType: AverageValue
      authenticationRef:
        name: {{ include "talaria.name" (list $ "postgres") }}
      metadata:
        host: {{ quote $postgres.host }}
        port: {{ quote $postgres.port }}
        dbName: {{ quote $postgres.database }}
        userName: {{ quote $postgres.user }}
        {{- /* The scaler has no parameter for an authority of one's own. */}}
        sslmode: {{ and $postgres.ca (ne $postgres.sslMode "disable") | ternary "require" $postgres.sslMode }}
        {{- /* A parked run needs no worker. The default pool queues it again when its time comes. */}}
        query: >-
          SELECT count(*) FROM orchestrator.runs
          WHERE pool = '{{ $pool }}' AND status IN ('QUEUED', 'RUNNING')
        targetQueryValue: {{ int .autoscaling.runsPerReplica | quote }}
{{- end }}
{{- end }}
{{- end }}
{{- end }}
