# The operator makes the Service postgres-rw and the Secrets postgres-app and postgres-ca.
apiVersion: postgresql.cnpg.io/v1
kind: Cluster
metadata:
  name: postgres
  namespace: talaria
spec:
  instances: 3
  bootstrap:
    initdb:
      database: talaria
      owner: talaria
      dataChecksums: true
  postgresql:
    parameters:
      max_connections: "1000"
      shared_buffers: 2GB
    # An accepted run must outlive a failover, so a commit waits for one standby.
    synchronous:
      method: any
      number: 1
  resources:
    requests: {cpu: "2", memory: 8Gi}
    limits: {memory: 8Gi}
  storage:
    size: 100Gi
  backup:
    volumeSnapshot: {}
---
apiVersion: postgresql.cnpg.io/v1
kind: ScheduledBackup
metadata:
  name: postgres-nightly
  namespace: talaria
spec:
  cluster:
    name: postgres
  method: volumeSnapshot
  # The first field is the second.
  schedule: 0 0 2 * * *
