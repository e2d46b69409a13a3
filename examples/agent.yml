# Prometheus in agent mode, beside the exporter. It scrapes here and pushes to a central server,
# so the site's firewall needs no open port.
global:
  scrape_interval: 15s
  # Give each site its own, so that two meters of one name stay apart.
  external_labels: {site: leeds}

scrape_configs:
  - job_name: meters
    static_configs:
      - targets: ["127.0.0.1:10502"]

remote_write:
  - url: https://prometheus.example.com/api/v1/write
    basic_auth: {username: leeds, password_file: password.txt}
