{{- with .Values.soul }}
apiVersion: v1
kind: ConfigMap
metadata: {{- include "talaria.metadata" (list $ "soul" "orchestrator") | nindent 2 }}
data:
  SOUL.md: {{ toJson . }}
{{- end }}
