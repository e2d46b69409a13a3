image:
  # No image is published: build one, and name your registry's copy here.
  repository: meter-exporter
  # Default: the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
  # Names of Secrets.
  pullSecrets: []

# Give exactly one of demo, site and siteConfigMap.
# A simulated building.
demo: false
# The site file, as text (--set-file site=site.yaml) or as a mapping.
# Text is safer: in a mapping Helm reads 0100 as 64 and `no` as false.
site: null
# An existing ConfigMap that holds the site file, and its key.
siteConfigMap: ""
siteConfigMapKey: site.yaml

# Your own profiles. The site file needs `profile_dirs: [profiles]`.
# Text by name (--set-file profiles.pm1=pm1.yaml), or an existing ConfigMap of NAME.yaml keys.
profiles: {}
profilesConfigMap: ""

# Pods that share the buses between them. Change this, never the StatefulSet's replicas.
shards: 1

serial:
  # Ports from a device plugin, such as {example.com/rs485: 1}. They need no privilege.
  resources: {}
  # Ports of the node, mounted at the same paths. They need `privileged` and a pinned node.
  hostPaths: []
  privileged: false
  # The group that owns the ports on the node. dialout is 20 on Debian and Ubuntu, and 18 on Red Hat.
  group: 20

webConfig:
  # An existing Secret that holds the file for --web.config.file, and its key.
  # Its other keys become files beside that one. The exporter follows changes with no restart.
  secret: ""
  key: web-config.yml
  # A second Secret for the same folder, such as one that cert-manager renews.
  certificateSecret: ""

port: 10502
log:
  level: info
  format: logfmt
extraArgs: []

# Enough for a small site. There is no CPU limit, because throttling would delay polls.
resources:
  requests: {cpu: 50m, memory: 96Mi}
  limits: {memory: 256Mi}

# Where the platform assigns the ids, as OpenShift does, set these three to null.
podSecurityContext:
  runAsUser: 65532
  runAsGroup: 65532
  fsGroup: 65532

nodeSelector: {}
affinity: {}
tolerations: []
priorityClassName: ""
podLabels: {}
podAnnotations: {}
# Of the StatefulSet.
annotations: {}
fullnameOverride: ""

serviceMonitor:
  enabled: false
  # What your Prometheus selects by, such as {release: kube-prometheus-stack}.
  labels: {}
  # More keys of the endpoint, such as scheme, tlsConfig, basicAuth and relabelings.
  endpoint:
    interval: 15s

prometheusRule:
  enabled: false
  labels: {}
  # The rules of dashboards/rules cover every exporter, so keep them in one release only.
  sharedRules: true

# ConfigMaps for Grafana's dashboard sidecar. One release is enough.
dashboards:
  enabled: false
  # Default: the release's.
  namespace: ""
  labels:
    grafana_dashboard: "1"
  annotations: {}

networkPolicy:
  enabled: false
  # The NetworkPolicy peers that may scrape. At least one is needed.
  scrapers: []
  # The peers that may be polled, such as [{ipBlock: {cidr: 192.0.2.0/24}}]. Empty means any address.
  gateways: []
  # Of the `tcp` buses.
  gatewayPorts: [502]
  # The ports of `udp` buses are taken from the site file. Name them here only if Helm cannot see it:
  # those that are polled, and those with `listen: true`.
  gatewayUdpPorts: []
  listenPorts: []
