{{- define "talaria.fullname" -}}
{{- $name := ternary .Release.Name (printf "%s-talaria" .Release.Name) (contains "talaria" .Release.Name) -}}
{{- .Values.fullnameOverride | default $name | trunc 40 | trimSuffix "-" -}}
{{- end }}

{{/* The name of a component's objects. Takes (list $ component), as do the next three. */}}
{{- define "talaria.name" -}}
{{- include "talaria.fullname" (first .) }}-{{ last . -}}
{{- end }}

{{- define "talaria.host" -}}
{{- $root := first . -}}
{{- include "talaria.name" . }}.{{ $root.Release.Namespace }}.svc.{{ $root.Values.clusterDomain -}}
{{- end }}

{{/* With an empty component, it selects every pod of the release. */}}
{{- define "talaria.selector" -}}
app.kubernetes.io/name: talaria
app.kubernetes.io/instance: {{ (first .).Release.Name | quote }}
{{- with last . }}
app.kubernetes.io/component: {{ . }}
{{- end }}
{{- end }}

{{- define "talaria.labels" -}}
{{- $root := first . -}}
{{ include "talaria.selector" . }}
app.kubernetes.io/version: {{ $root.Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ $root.Release.Service }}
helm.sh/chart: {{ $root.Chart.Name }}-{{ $root.Chart.Version | replace "+" "_" }}
{{- end }}

{{/* Takes (list $ name component). */}}
{{- define "talaria.metadata" -}}
{{- $root := first . -}}
name: {{ include "talaria.name" (list $root (index . 1)) }}
namespace: {{ $root.Release.Namespace | quote }}
labels: {{- include "talaria.labels" (list $root (last .)) | nindent 2 }}
{{- end }}

{{/* Puts the registry before an image. Takes (list $ image). */}}
{{- define "talaria.fromRegistry" -}}
{{- list (trimSuffix "/" (first .).Values.image.registry) (last .) | compact | join "/" -}}
{{- end }}

{{/* One of Talaria's own images. Takes (list $ name). */}}
{{- define "talaria.image" -}}
{{- $root := first . -}}
{{- $tag := $root.Values.image.tag | default $root.Chart.AppVersion -}}
{{- include "talaria.fromRegistry" (list $root (printf "%s/%s:%s" $root.Values.image.repository (last .) $tag)) -}}
{{- end }}

{{- define "talaria.secretName" -}}
{{- .Values.secrets.existingSecret | default (include "talaria.name" (list . "secrets")) -}}
{{- end }}

{{/* A variable's source: a key of the release's Secret. Takes (list $ key). */}}
{{- define "talaria.secret" -}}
{{- dict "secretKeyRef" (dict "name" (include "talaria.secretName" (first .)) "key" (last .)) | toJson -}}
{{- end }}

{{/* The same for an {existingSecret, key} in the values. Takes (list reference path). */}}
{{- define "talaria.existingSecret" -}}
{{- $name := required (printf "Set %s.existingSecret." (last .)) (first .).existingSecret -}}
{{- dict "secretKeyRef" (dict "name" $name "key" (first .).key) | toJson -}}
{{- end }}

{{- define "talaria.serviceTlsSecret" -}}
{{- .Values.serviceTls.existingSecret | default (include "talaria.name" (list . "service-tls")) -}}
{{- end }}

{{/* What every pod's spec has. */}}
{{- define "talaria.pod" -}}
# The variables that Kubernetes makes of Services would be read as settings.
enableServiceLinks: false
{{- with .Values.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ . | quote }}
  {{- end }}
{{- end }}
{{- end }}

{{- define "talaria.containerSecurity" -}}
allowPrivilegeEscalation: false
readOnlyRootFilesystem: true
capabilities: {drop: [ALL]}
{{- end }}
