{{/* "true" unless the values name an external server. Takes (list $ store). */}}
{{- define "talaria.isBundled" -}}
{{- $external := (get (first .).Values (last .)).external -}}
{{- if not (or $external.host $external.servers) }}true{{ end -}}
{{- end }}

{{/* A store's ports, for a NetworkPolicy. Takes (list $ store). */}}
{{- define "talaria.storePorts" -}}
{{- $external := (get (first .).Values (last .)).external -}}
{{- $numbers := list $external.port -}}
{{- if include "talaria.isBundled" . -}}
  {{- $numbers = list (get (dict "postgres" 5432 "kafka" 9092 "redis" 6379) (last .)) -}}
{{- else if $external.servers -}}
  {{- $numbers = list -}}
  {{- range $external.servers }}{{ $numbers = append $numbers (splitList ":" . | last) }}{{ end -}}
{{- end -}}
{{- $ports := list -}}
{{- range uniq $numbers }}{{ $ports = append $ports (dict "port" (int .)) }}{{ end -}}
{{- toJson $ports -}}
{{- end }}

{{/* How to reach Postgres, bundled or not, as YAML. */}}
{{- define "talaria.postgres" -}}
{{- if include "talaria.isBundled" (list . "postgres") }}
host: {{ include "talaria.host" (list . "postgres") }}
port: 5432
database: talaria
user: talaria
password: {{ include "talaria.secret" (list . "postgres-password") }}
sslMode: disable
ca: false
{{- else }}
{{- with .Values.postgres.external }}
{{ pick . "host" "port" "database" "user" "sslMode" | toYaml }}
password: {{ include "talaria.existingSecret" (list .password "postgres.external.password") }}
ca: {{ not (empty .ca.existingSecret) }}
{{- end }}
{{- end }}
{{- end }}

{{- define "talaria.env.postgres" -}}
{{- with include "talaria.postgres" (first .) | fromYaml }}
TALARIA_POSTGRES_URL: {{ printf "postgresql://%s:%d/%s" .host (int .port) .database | quote }}
TALARIA_POSTGRES_USER: {{ quote .user }}
TALARIA_POSTGRES_PASSWORD: {{ toJson .password }}
TALARIA_POSTGRES_SSL_MODE: {{ .sslMode }}
{{- if .ca }}
TALARIA_POSTGRES_CA: /etc/talaria/postgres-ca/ca.crt
{{- end }}
{{- end }}
{{- end }}

{{- define "talaria.env.redis" -}}
{{- $root := first . -}}
{{- if include "talaria.isBundled" (list $root "redis") }}
TALARIA_REDIS_URL: redis://{{ include "talaria.host" (list $root "redis") }}:6379
TALARIA_REDIS_PASSWORD: {{ include "talaria.secret" (list $root "redis-password") }}
{{- else }}
{{- with $root.Values.redis.external }}
TALARIA_REDIS_URL: {{ printf "%s://%s:%d" (ternary "rediss" "redis" .tls) .host (int .port) | quote }}
{{- if .password.existingSecret }}
TALARIA_REDIS_PASSWORD: {{ include "talaria.existingSecret" (list .password "redis.external.password") }}
{{- end }}
{{- if .ca.existingSecret }}
TALARIA_REDIS_CA: /etc/talaria/redis-ca/ca.crt
{{- end }}
{{- end }}
{{- end }}
{{- end }}

{{/* Quarkus hands every KAFKA_ variable to Kafka's client. */}}
{{- define "talaria.env.kafka" -}}
{{- $root := first . -}}
{{- if include "talaria.isBundled" (list $root "kafka") }}
TALARIA_KAFKA_SERVERS: {{ include "talaria.host" (list $root "kafka") }}:9092
{{- else }}
{{- with $root.Values.kafka.external }}
TALARIA_KAFKA_SERVERS: {{ join "," .servers | quote }}
KAFKA_SECURITY_PROTOCOL: {{ if .sasl.mechanism }}SASL_{{ end }}{{ ternary "SSL" "PLAINTEXT" .tls }}
{{- if .ca.existingSecret }}
KAFKA_SSL_TRUSTSTORE_TYPE: PEM
KAFKA_SSL_TRUSTSTORE_LOCATION: /etc/talaria/kafka-ca/ca.crt
{{- end }}
{{- if .sasl.mechanism }}
KAFKA_SASL_MECHANISM: {{ .sasl.mechanism }}
KAFKA_SASL_JAAS_CONFIG: {{ include "talaria.existingSecret" (list .sasl.jaasConfig "kafka.external.sasl.jaasConfig") }}
{{- end }}
{{- end }}
{{- end }}
{{- end }}

{{/*
A bundled store's Service and StatefulSet, up to the fields of its container that differ.
Takes (dict "root" $ "store" name "port" number "user" uid "volumes" list).
*/}}
{{- define "talaria.bundledStore" -}}
{{- $values := (get .root.Values .store).bundled -}}
{{- $selector := include "talaria.selector" (list .root .store) -}}
apiVersion: v1
kind: Service
metadata: {{- include "talaria.metadata" (list .root .store .store) | nindent 2 }}
spec:
  selector: {{- $selector | nindent 4 }}
  ports:
    - {name: {{ .store }}, port: {{ .port }}}
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {{- include "talaria.metadata" (list .root .store .store) | nindent 2 }}
spec:
  serviceName: {{ include "talaria.name" (list .root .store) }}
  replicas: 1
  selector:
    matchLabels: {{- $selector | nindent 6 }}
  {{- with $values.storage }}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        {{- with $values.storageClassName }}
        storageClassName: {{ quote . }}
        {{- end }}
        resources:
          requests: {storage: {{ quote . }}}
  {{- end }}
  template:
    metadata:
      {{- /* No version, or each upgrade of Talaria would restart its stores. */}}
      labels: {{- $selector | nindent 8 }}
    spec:
      {{- include "talaria.pod" .root | nindent 6 }}
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: {{ .user }}
        runAsGroup: {{ .user }}
        fsGroup: {{ .user }}
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      volumes: {{ prepend (.volumes | default list) (dict "name" "tmp" "emptyDir" dict) | toJson }}
      containers:
        - name: {{ .store }}
          image: {{ include "talaria.fromRegistry" (list .root $values.image) | quote }}
          securityContext: {{- include "talaria.containerSecurity" . | nindent 12 }}
          resources: {{- toYaml $values.resources | nindent 12 }}
          ports:
            - {name: {{ .store }}, containerPort: {{ .port }}}
{{- end }}
