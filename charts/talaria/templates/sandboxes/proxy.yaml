# The one address that sandboxes can reach. Their side of the fence is made with their namespace.
apiVersion: v1
kind: Service
metadata: {{- include "talaria.metadata" (list . "egress" "sandbox-runner") | nindent 2 }}
spec:
  selector: {{- include "talaria.selector" (list . "sandbox-runner") | nindent 4 }}
  ports:
    - {name: proxy, port: 3128, targetPort: proxy}
{{- if .Values.networkPolicy.enabled }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: {{- include "talaria.metadata" (list . "egress" "sandbox-runner") | nindent 2 }}
spec:
  podSelector:
    matchLabels: {{- include "talaria.selector" (list . "sandbox-runner") | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels:
              talaria.io/sandboxes-of: {{ include "talaria.sandboxPrefix" . | quote }}
      ports: [{port: 3128}]
{{- end }}
