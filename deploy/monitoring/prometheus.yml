# Scrapes each copy of Burrow. Start them with BURROW_METRICS_TOKEN, and put the same token in the file named below.
rule_files: [alerts.yml]

scrape_configs:
  - job_name: burrow
    authorization:
      credentials_file: /etc/prometheus/burrow-metrics-token
    static_configs:
      - targets: ['127.0.0.1:8080']
