# The operator makes the Service events-kafka-bootstrap and the Secrets events-cluster-ca-cert and
# talaria-kafka. Talaria's chart makes the topics.
apiVersion: kafka.strimzi.io/v1
kind: Kafka
metadata:
  name: events
  namespace: talaria
spec:
  kafka:
    listeners:
      - {name: clients, type: internal, port: 9093, tls: true, authentication: {type: scram-sha-512}}
    authorization: {type: simple}
    config:
      auto.create.topics.enable: false
      default.replication.factor: 3
      min.insync.replicas: 2
  entityOperator:
    topicOperator: {}
    userOperator: {}
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaNodePool
metadata:
  name: nodes
  namespace: talaria
  labels: {strimzi.io/cluster: events}
spec:
  replicas: 3
  roles: [controller, broker]
  storage: {type: persistent-claim, size: 20Gi}
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaUser
metadata:
  name: talaria-kafka
  namespace: talaria
  labels: {strimzi.io/cluster: events}
spec:
  authentication: {type: scram-sha-512}
  authorization:
    type: simple
    acls:
      - resource: {type: topic, name: talaria., patternType: prefix}
        operations: [Describe, Read, Write]
      - resource: {type: group, name: talaria., patternType: prefix}
        operations: [Read]
