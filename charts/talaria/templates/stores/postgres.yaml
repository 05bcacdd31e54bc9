{{- if include "talaria.isBundled" (list . "postgres") }}
{{ include "talaria.bundledStore" (dict "root" . "store" "postgres" "port" 5432 "user" 999) }}
          args: [-c, max_connections=300, -c, shared_buffers=256MB]
          env:
            - {name: POSTGRES_USER, value: talaria}
            - name: POSTGRES_PASSWORD
              valueFrom: {{ include "talaria.secret" (list . "postgres-password") }}
            - {name: POSTGRES_INITDB_ARGS, value: --data-checksums}
            # Postgres must own its directory, and the volume's root is root's.
            - {name: PGDATA, value: /var/lib/postgresql/data/talaria}
          readinessProbe:
            # Over TCP, since the server that makes the database listens only on a socket.
            exec: {command: [pg_isready, --host=127.0.0.1, --username=talaria]}
            periodSeconds: 5
            timeoutSeconds: 5
          volumeMounts:
            - {name: data, mountPath: /var/lib/postgresql/data}
            - {name: tmp, mountPath: /tmp}
            - {name: tmp, mountPath: /var/run/postgresql, subPath: run}
{{- end }}
