# Values for AKS, with Azure's managed Postgres and Redis, Event Hubs in place of Kafka, the
# Gateway API, and Secrets that something else keeps.

image:
  pullSecrets: [registry]

secrets:
  existingSecret: talaria

providers:
  baseUrl: https://models.example.com/openai/v1
  model: gpt-5.4
  existingSecret: provider-keys

httpRoute:
  enabled: true
  parentRefs:
    - {name: public, namespace: gateways, sectionName: https}
  hostnames: [talaria.example.com]

serviceTls:
  enabled: true
  existingSecret: talaria-service-tls

serviceDefaults:
  replicas: 2
  nodeSelector: {agentpool: talaria}

services:
  provider-router:
    azureWorkloadIdentity:
      clientId: 00000000-0000-0000-0000-000000000000

workerPools:
  default:
    replicas: 2

postgres:
  external:
    host: postgres.example.com
    password: {existingSecret: stores, key: postgres}

kafka:
  external:
    servers: [events.example.com:9093]
    sasl:
      mechanism: PLAIN
      jaasConfig: {existingSecret: stores, key: event-hubs-jaas}

redis:
  external:
    host: redis.example.com
    port: 6380
    password: {existingSecret: stores, key: redis}
