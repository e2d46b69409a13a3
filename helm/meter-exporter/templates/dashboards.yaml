{{- if .Values.dashboards.enabled }}
{{- range $path, $_ := .Files.Glob "dashboards/*.json" }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "meter-exporter.name" $ }}-{{ base $path | trimSuffix ".json" }}
  namespace: {{ $.Values.dashboards.namespace | default $.Release.Namespace | quote }}
  labels: {{- include "meter-exporter.labelsWith" (list $ $.Values.dashboards.labels) | nindent 4 }}
  {{- /* A client-side apply copies the object into an annotation, which may have only 256 KiB. */}}
  {{- $serverSide := dict "argocd.argoproj.io/sync-options" "ServerSideApply=true" }}
  annotations: {{- merge (dict) $.Values.dashboards.annotations $serverSide | toYaml | nindent 4 }}
data:
  {{- /* The sidecar writes every chart's keys to one folder. */}}
  meter-exporter-{{ base $path }}: {{ $.Files.Get $path | toJson }}
{{- else }}
{{- fail "the chart's link to dashboards/ is broken" }}
{{- end }}
{{- end }}
