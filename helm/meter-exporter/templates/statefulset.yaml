{{- /*
No bus ever has two pods. A StatefulSet replaces a pod only once the old one has gone. A new layout
is a new StatefulSet, and the scheduler holds its pods back until none of another layout is left.
*/ -}}
{{- $name := include "meter-exporter.name" . }}
{{- $layout := include "meter-exporter.layout" . }}
{{- $layoutLabel := dict "meter-exporter/layout" $layout }}

{{- $otherLayouts := dict
  "matchLabels" (include "meter-exporter.selector" . | fromYaml)
  "matchExpressions" (list (dict "key" "meter-exporter/layout" "operator" "NotIn" "values" (list $layout))) }}
{{- /* All Linux nodes share this key's value, so the rule spans the cluster. */}}
{{- $wait := dict "labelSelector" $otherLayouts "topologyKey" "kubernetes.io/os" }}
{{- $required := "requiredDuringSchedulingIgnoredDuringExecution" }}
{{- $affinity := .Values.affinity | default dict | deepCopy }}
{{- $terms := append (dig "podAntiAffinity" $required list $affinity) $wait }}
{{- $affinity = mergeOverwrite $affinity (dict "podAntiAffinity" (dict $required $terms)) }}
{{- /* `helm template` shows no notes. */}}
{{- include "meter-exporter.warnings" . | replace "\n" "\n# " }}
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: {{ $name }}{{ if ne $layout "single" }}-{{ $layout }}{{ end }}
  namespace: {{ quote .Release.Namespace }}
  labels: {{- include "meter-exporter.labels" . | nindent 4 }}
  {{- with .Values.annotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  serviceName: {{ $name }}
  replicas: {{ int .Values.shards }}
  # Shards do not depend on each other, so one that cannot start must not hold up the rest.
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      {{- include "meter-exporter.selector" . | nindent 6 }}
      {{- toYaml $layoutLabel | nindent 6 }}
  template:
    metadata:
      labels: {{- include "meter-exporter.labelsWith" (list . (merge dict $layoutLabel .Values.podLabels)) | nindent 8 }}
      annotations: {{- merge (dict "checksum/config" (include "meter-exporter.checksum" .)) .Values.podAnnotations | toYaml | nindent 8 }}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
        {{- range $key, $id := .Values.podSecurityContext }}
        {{- if $id }}
        {{ $key }}: {{ int64 $id }}
        {{- end }}
        {{- end }}
        {{- if or .Values.serial.hostPaths .Values.serial.resources }}
        supplementalGroups: [{{ int64 .Values.serial.group }}]
        {{- end }}
      affinity: {{- toYaml $affinity | nindent 8 }}
      {{- range $key, $value := pick .Values "nodeSelector" "tolerations" "priorityClassName" }}
      {{- with $value }}
      {{ $key }}: {{ toJson . }}
      {{- end }}
      {{- end }}
      {{- with .Values.image.pullSecrets }}
      imagePullSecrets:
        {{- range . }}
        - name: {{ quote . }}
        {{- end }}
      {{- end }}
      containers:
        - {{ include "meter-exporter.container" . | indent 10 | trim }}
      {{- with include "meter-exporter.volumes" . | trim }}
      volumes: {{- nindent 8 . }}
      {{- end }}
