{{- $prefix := include "talaria.sandboxPrefix" . }}
{{- $labels := include "talaria.labels" (list . "sandbox-runner") }}
# Across the cluster, sandbox-runner can only keep namespaces and give itself the next role in them.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ $prefix }}-namespaces
  labels: {{- $labels | nindent 4 }}
rules:
  - {apiGroups: [""], resources: [namespaces], verbs: [get, list, create, delete]}
  - {apiGroups: [rbac.authorization.k8s.io], resources: [rolebindings], verbs: [create]}
  - apiGroups: [rbac.authorization.k8s.io]
    resources: [clusterroles]
    resourceNames: [{{ $prefix }}-tenant]
    verbs: [bind]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ $prefix }}-tenant
  labels: {{- $labels | nindent 4 }}
rules:
  - {apiGroups: [""], resources: [pods], verbs: [get, list, create, patch, delete]}
  - {apiGroups: [""], resources: [pods/exec], verbs: [get, create]}
  - {apiGroups: [""], resources: [persistentvolumeclaims], verbs: [get, list, create, delete]}
  - {apiGroups: [""], resources: [resourcequotas], verbs: [get, create, update]}
  - {apiGroups: [networking.k8s.io], resources: [networkpolicies], verbs: [get, create, update]}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: {{ $prefix }}-namespaces
  labels: {{- $labels | nindent 4 }}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: {{ $prefix }}-namespaces}
subjects:
  - kind: ServiceAccount
    name: {{ include "talaria.name" (list . "sandbox-runner") }}
    namespace: {{ quote .Release.Namespace }}
