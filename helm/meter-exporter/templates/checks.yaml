{{- /* Values that are each valid, but wrong together. */ -}}
{{- $serial := .Values.serial }}
{{- $hasProfiles := or .Values.profiles .Values.profilesConfigMap }}
{{- $isSharded := gt (int .Values.shards) 1 }}

{{- if ne 1 (list .Values.demo .Values.site .Values.siteConfigMap | compact | len) }}
{{- fail "give exactly one of site (--set-file site=site.yaml), siteConfigMap and demo=true" }}
{{- end }}

{{- if and .Values.demo (or $isSharded $hasProfiles $serial.hostPaths $serial.resources) }}
{{- fail "the demo takes no shards, profiles or serial ports" }}
{{- end }}

{{- if and .Values.profiles .Values.profilesConfigMap }}
{{- fail "give profiles or profilesConfigMap, not both" }}
{{- end }}

{{- if and $hasProfiles .Values.site (not (include "meter-exporter.plainSite" . | contains "profile_dirs")) }}
{{- fail "the profiles would go unused; add `profile_dirs: [profiles]` to the site file" }}
{{- end }}

{{- /* Helm stores a release's values as JSON, which puts this character for a byte that is not UTF-8. */}}
{{- range append (values .Values.profiles) (include "meter-exporter.site" .) }}
{{- if contains "\uFFFD" (regexReplaceAll `(?m)(^|\s)#.*$` . "") }}
{{- fail "the site file or a profile has lost characters that were not UTF-8; save it as UTF-8, and give it again with --set-file" }}
{{- end }}
{{- end }}

{{- if and $isSharded (or $serial.hostPaths $serial.resources) }}
{{- fail "every shard would claim the same serial ports; install one release for each node that has ports" }}
{{- end }}

{{- if and $serial.hostPaths (not $serial.privileged) }}
{{- fail "only a privileged container can open serial.hostPaths; set serial.privileged=true, or use a device plugin with serial.resources" }}
{{- end }}

{{- if and $serial.privileged (not $serial.hostPaths) }}
{{- fail "only serial.hostPaths need serial.privileged; turn it off" }}
{{- end }}

{{- $nodeAffinity := .Values.affinity | default dict | dig "nodeAffinity" "requiredDuringSchedulingIgnoredDuringExecution" "" }}
{{- if and $serial.hostPaths (not (or .Values.nodeSelector $nodeAffinity)) }}
{{- fail "serial.hostPaths belong to one node; pin the pod with nodeSelector or a required nodeAffinity" }}
{{- end }}

{{- if and .Values.webConfig.certificateSecret (not .Values.webConfig.secret) }}
{{- fail "webConfig.certificateSecret does nothing without webConfig.secret" }}
{{- end }}

{{- if and .Values.networkPolicy.enabled (not .Values.networkPolicy.scrapers) }}
{{- fail "name the peers that may scrape in networkPolicy.scrapers" }}
{{- end }}
