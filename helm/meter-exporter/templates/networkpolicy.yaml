{{- $policy := .Values.networkPolicy }}
{{- if $policy.enabled }}
{{- $needs := include "meter-exporter.needs" . | fromYaml }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ include "meter-exporter.name" . }}
  namespace: {{ quote .Release.Namespace }}
  labels: {{- include "meter-exporter.labels" . | nindent 4 }}
spec:
  podSelector:
    matchLabels: {{- include "meter-exporter.selector" . | nindent 6 }}
  policyTypes: [Ingress, Egress]
  ingress:
    - from: {{- toYaml $policy.scrapers | nindent 8 }}
      ports:
        - {protocol: TCP, port: {{ int .Values.port }}}
    {{- /* A gateway that is only listened to sends without being asked. */}}
    {{- with concat $needs.listen ($policy.listenPorts | default list) }}
    - ports:
        {{- range toStrings . | uniq }}
        - {protocol: UDP, port: {{ int . }}}
        {{- end }}
      {{- with $policy.gateways }}
      from: {{- toYaml . | nindent 8 }}
      {{- end }}
    {{- end }}
  egress:
    - ports:
        - {protocol: UDP, port: 53}
        - {protocol: TCP, port: 53}
    {{- /* A rule with no ports would open them all. */}}
    {{- $udpPorts := concat $needs.udp ($policy.gatewayUdpPorts | default list) | toStrings | uniq }}
    {{- if or $policy.gatewayPorts $udpPorts }}
    - ports:
        {{- range $policy.gatewayPorts }}
        - {protocol: TCP, port: {{ int . }}}
        {{- end }}
        {{- range $udpPorts }}
        - {protocol: UDP, port: {{ int . }}}
        {{- end }}
      {{- with $policy.gateways }}
      to: {{- toYaml . | nindent 8 }}
      {{- end }}
    {{- end }}
{{- end }}
