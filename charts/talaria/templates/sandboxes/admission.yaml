{{- if .Values.sandboxes.admissionPolicy }}
{{- $prefix := include "talaria.sandboxPrefix" . }}
{{- $labels := include "talaria.labels" (list . "sandbox-runner") }}
{{- if hasPrefix (printf "%s-" $prefix) .Release.Namespace }}
{{- fail "sandboxes.namespacePrefix must not start the name of the release's own namespace." }}
{{- end }}
# RBAC cannot say "only namespaces with this prefix". Without this, sandbox-runner could bind its
# role in any namespace, or delete one.
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: {{ $prefix }}-namespaces
  labels: {{- $labels | nindent 4 }}
spec:
  failurePolicy: Fail
  matchConstraints:
    resourceRules:
      - {apiGroups: [""], apiVersions: [v1], resources: [namespaces], operations: [CREATE, DELETE]}
      - {apiGroups: [rbac.authorization.k8s.io], apiVersions: [v1], resources: [rolebindings], operations: [CREATE]}
  matchConditions:
    - name: sandbox-runner
      expression: request.userInfo.username == 'system:serviceaccount:{{ .Release.Namespace }}:{{ include "talaria.name" (list . "sandbox-runner") }}'
  validations:
    - message: sandbox-runner may work only in namespaces whose names start with {{ $prefix }}-
      expression: >-
        (request.resource.resource == 'namespaces' ? request.name : request.namespace)
        .startsWith('{{ $prefix }}-')
    - message: A namespace for sandboxes must enforce the restricted Pod Security Standard
      expression: >-
        request.resource.resource != 'namespaces' || request.operation != 'CREATE'
        || object.metadata.labels['pod-security.kubernetes.io/enforce'] == 'restricted'
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: {{ $prefix }}-namespaces
  labels: {{- $labels | nindent 4 }}
spec:
  policyName: {{ $prefix }}-namespaces
  validationActions: [Deny]
{{- end }}
