image:
  tag: smoke
providers:
  baseUrl: http://model:8000/v1
  model: scripted
serviceTls:
  enabled: true
serviceDefaults:
  resources:
    requests: {cpu: 50m}
workerPools:
  second:
    autoscaling: {enabled: false}
