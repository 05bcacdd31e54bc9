{{- if include "talaria.isBundled" (list . "redis") }}
{{ include "talaria.bundledStore" (dict "root" . "store" "redis" "port" 6379 "user" 999) }}
          # It holds nothing that Postgres does not, so it keeps nothing.
          args: [--requirepass, $(PASSWORD), --save, "", --dir, /tmp]
          env:
            - name: PASSWORD
              valueFrom: {{ include "talaria.secret" (list . "redis-password") }}
          readinessProbe:
            tcpSocket: {port: redis}
            periodSeconds: 5
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
{{- end }}
