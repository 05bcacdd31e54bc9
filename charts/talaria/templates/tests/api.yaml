apiVersion: v1
kind: Pod
metadata:
  {{- include "talaria.metadata" (list . "test" "test") | nindent 2 }}
  annotations:
    helm.sh/hook: test
    helm.sh/hook-delete-policy: before-hook-creation
spec:
  {{- include "talaria.pod" . | nindent 2 }}
  restartPolicy: Never
  automountServiceAccountToken: false
  securityContext: {{- toYaml .Values.serviceDefaults.podSecurityContext | nindent 4 }}
  nodeSelector: {{ toJson .Values.serviceDefaults.nodeSelector }}
  tolerations: {{ toJson .Values.serviceDefaults.tolerations }}
  containers:
    - name: test
      image: {{ include "talaria.image" (list . "api-gateway") | quote }}
      imagePullPolicy: {{ .Values.image.pullPolicy }}
      securityContext: {{- include "talaria.containerSecurity" . | nindent 8 }}
      resources:
        requests: {cpu: 10m, memory: 32Mi}
        limits: {memory: 64Mi}
      env:
        - name: TALARIA_URL
          value: http://{{ include "talaria.host" (list . "api-gateway") }}:{{ .Values.api.service.port }}
        - name: TALARIA_KEY
          valueFrom: {{ include "talaria.secret" (list . "api-key") }}
      command:
        - bash
        - -ec
        # /health asks every service and Postgres. The other two need the key as well.
        - |
          for path in /health /v1/models /health/detailed; do
            curl --silent --show-error --fail-with-body --max-time 10 --retry 12 --retry-delay 5 \
              --retry-all-errors --header @- "$TALARIA_URL$path" <<<"Authorization: Bearer $TALARIA_KEY"
            echo
          done
