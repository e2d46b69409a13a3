{{- if .Values.site }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "meter-exporter.name" . }}-site
  namespace: {{ quote .Release.Namespace }}
  labels: {{- include "meter-exporter.labels" . | nindent 4 }}
{{- include "meter-exporter.files" (dict .Values.siteConfigMapKey (include "meter-exporter.site" .)) }}
{{- end }}
{{- with .Values.profiles }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "meter-exporter.name" $ }}-profiles
  namespace: {{ quote $.Release.Namespace }}
  labels: {{- include "meter-exporter.labels" $ | nindent 4 }}
{{- $files := dict }}
{{- range $name, $text := . }}
{{- $_ := set $files (printf "%s.yaml" $name) $text }}
{{- end }}
{{- include "meter-exporter.files" $files }}
{{- end }}
