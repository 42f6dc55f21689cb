# Watches the nodes of compose.cluster.yaml. docs/deploy.md says what to change for others.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  # The rules and the dashboard select by this name.
  - job_name: hakes
    metrics_path: /actuator/prometheus
    authorization:
      credentials_file: key
    static_configs:
      - targets: ["gateway:8080", "filter-0:8080", "filter-1:8080", "refine-0:8080", "refine-1:8080"]
