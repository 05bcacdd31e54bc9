{{- if include "talaria.isBundled" (list . "kafka") }}
apiVersion: v1
kind: ConfigMap
metadata: {{- include "talaria.metadata" (list . "kafka" "kafka") | nindent 2 }}
data:
  server.properties: |
    node.id=1
    process.roles=broker,controller
    listeners=CLIENTS://:9092,CONTROLLER://127.0.0.1:9093
    advertised.listeners=CLIENTS://{{ include "talaria.host" (list . "kafka") }}:9092
    listener.security.protocol.map=CLIENTS:PLAINTEXT,CONTROLLER:PLAINTEXT
    inter.broker.listener.name=CLIENTS
    controller.listener.names=CONTROLLER
    controller.quorum.voters=1@127.0.0.1:9093
    log.dirs=/var/lib/kafka/data/talaria
    log.segment.bytes=134217728
    # There is no replica, so an acknowledged event has to be on disk.
    log.flush.interval.messages=1
    num.partitions=12
    offsets.topic.num.partitions=1
    offsets.topic.replication.factor=1
    group.initial.rebalance.delay.ms=0
---
{{- $config := dict "name" "config" "configMap" (dict "name" (include "talaria.name" (list . "kafka"))) }}
{{ include "talaria.bundledStore" (dict "root" . "store" "kafka" "port" 9092 "user" 1000 "volumes" (list $config)) }}
          # The image's own start script writes to the root file system.
          command:
            - bash
            - -ec
            - |
              /opt/kafka/bin/kafka-storage.sh format --ignore-formatted \
                --cluster-id dGFsYXJpYS1idW5kbGVkIQ --config /etc/talaria/server.properties
              exec /opt/kafka/bin/kafka-server-start.sh /etc/talaria/server.properties
          env:
            - {name: KAFKA_HEAP_OPTS, value: -XX:MaxRAMPercentage=50}
            - {name: KAFKA_LOG4J_OPTS, value: -Dlog4j2.level=WARN}
            - {name: LOG_DIR, value: /tmp}
          readinessProbe:
            tcpSocket: {port: kafka}
            periodSeconds: 5
          volumeMounts:
            - {name: data, mountPath: /var/lib/kafka/data}
            - {name: config, mountPath: /etc/talaria, readOnly: true}
            - {name: tmp, mountPath: /tmp}
{{- end }}
