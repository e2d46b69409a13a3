{{/* The site file's text. That of an existing ConfigMap is empty unless Helm can reach the cluster. */}}
{{- define "meter-exporter.site" -}}
{{- if .Values.siteConfigMap -}}
{{- $map := lookup "v1" "ConfigMap" .Release.Namespace .Values.siteConfigMap -}}
{{- dig "data" .Values.siteConfigMapKey (dig "binaryData" .Values.siteConfigMapKey "" $map | b64dec) $map -}}
{{- else if kindIs "string" .Values.site -}}
{{- .Values.site -}}
{{- else if .Values.site -}}
{{- toYaml .Values.site -}}
{{- end -}}
{{- end }}

{{/* Not empty for a text that YAML or JSON would change: one that is not UTF-8, or has control characters. */}}
{{- define "meter-exporter.isBinary" -}}
{{- if regexMatch `[\x00\x7f-\x9f\x{FEFF}\x{FFFD}\x{2028}\x{2029}]` . }}true{{ end -}}
{{- end }}

{{/* The site file in lower-case ASCII, in which its keys can be found whatever its encoding. */}}
{{- define "meter-exporter.plainSite" -}}
{{- regexReplaceAll `[^\t\r\n -~]` (include "meter-exporter.site" .) "" | lower -}}
{{- end }}

{{/* What the buses need, as YAML: lists of serial paths, and of ports by tcp, udp and listen (on UDP). */}}
{{- define "meter-exporter.needs" -}}
{{- $needs := dict "serial" list "tcp" list "udp" list "listen" list -}}
{{- $buses := (include "meter-exporter.plainSite" . | fromYaml).buses -}}
{{- range $bus := ternary $buses list (kindIs "slice" $buses) -}}
{{- if kindIs "map" $bus -}}
{{- range $key, $value := pick $bus "serial" "tcp" "udp" -}}
{{- if $value -}}
{{- $value = toString $value | trim -}}
{{- if ne $key "serial" -}}
{{- $value = regexFind `^(\[.*\]|[^:]*):[0-9]+$` $value | regexFind `[0-9]+$` | default "502" | atoi -}}
{{- end -}}
{{- if and (eq $key "udp") (has (toString $bus.listen) (list "true" "yes" "on" "y" "1")) -}}
{{- $key = "listen" -}}
{{- end -}}
{{- $_ := set $needs $key (append (get $needs $key) $value | uniq) -}}
{{- end -}}
{{- end -}}
{{- end -}}
{{- end -}}
{{- toYaml $needs -}}
{{- end }}

{{/* A line for each bus that the values leave out of reach. The others work, so none is refused. */}}
{{- define "meter-exporter.warnings" -}}
{{- $needs := include "meter-exporter.needs" . | fromYaml -}}
{{- $given := .Values.serial.hostPaths | join "\n" | lower | splitList "\n" -}}
{{- range $needs.serial -}}
{{- if not (or $.Values.serial.resources (has . $given)) }}
WARNING: the site file has a serial port, {{ quote . }}, that the pod is not given; set serial.resources or serial.hostPaths.
{{- end -}}
{{- end -}}
{{- if .Values.networkPolicy.enabled -}}
{{- range $needs.tcp -}}
{{- if not (has (toString .) (toStrings $.Values.networkPolicy.gatewayPorts)) }}
WARNING: the network policy shuts out the site file's TCP port {{ . }}; add it to networkPolicy.gatewayPorts.
{{- end -}}
{{- end -}}
{{- end -}}
{{- end }}

{{/* A ConfigMap's data and binaryData, from texts by key. */}}
{{- define "meter-exporter.files" -}}
{{- $data := dict -}}
{{- $binary := dict -}}
{{- range $key, $text := . -}}
{{- if include "meter-exporter.isBinary" $text -}}
{{- $_ := set $binary $key (b64enc $text) -}}
{{- else -}}
{{- $_ := set $data $key $text -}}
{{- end -}}
{{- end -}}
{{- with $data }}
data: {{ toJson . }}
{{- end -}}
{{- with $binary }}
binaryData: {{ toJson . }}
{{- end -}}
{{- end }}

{{/* Changes with the site file and the profiles, and so restarts the pods. */}}
{{- define "meter-exporter.checksum" -}}
{{- $profiles := .Values.profiles -}}
{{- with .Values.profilesConfigMap -}}
{{- $profiles = pick (lookup "v1" "ConfigMap" $.Release.Namespace .) "data" "binaryData" -}}
{{- end -}}
{{- /* Not as JSON, in which all bytes that are not UTF-8 look alike. */ -}}
{{- print (include "meter-exporter.site" .) $profiles | sha256sum -}}
{{- end }}

{{/* Changes whenever a line could pass from one shard to another: with their number, or with the buses. */}}
{{- define "meter-exporter.layout" -}}
{{- if eq (int .Values.shards) 1 -}}
single
{{- else -}}
{{- $text := include "meter-exporter.site" . -}}
{{- $buses := list -}}
{{- range (fromYaml $text).buses -}}
{{- $buses = append $buses (omit . "meters") -}}
{{- end -}}
{{- $text = empty (include "meter-exporter.isBinary" $text) | ternary $text (b64enc $text) -}}
{{- list (int .Values.shards) .Values.siteConfigMap .Values.siteConfigMapKey ($buses | default $text) | toJson | sha256sum | trunc 8 -}}
{{- end -}}
{{- end }}
