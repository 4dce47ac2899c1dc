# Prometheus rules for copies of Burrow that are scraped under the job name "burrow", as prometheus.yml does.
# Every copy reports every shard, so the shards' rules take the view of the copy that sees best.
groups:
  - name: burrow
    rules:
      - alert: BurrowDown
        expr: up{job="burrow"} == 0 or absent(up{job="burrow"})
        for: 1m
        labels: { severity: critical }
        annotations: { summary: 'Burrow {{ $labels.instance }} cannot be scraped.' }

      - alert: BurrowStoreUnreachable
        expr: burrow_store_connected == 0
        for: 1m
        labels: { severity: critical }
        annotations: { summary: '{{ $labels.instance }} reaches no router.' }

      - alert: BurrowShardDown
        expr: max by (job, shard) (burrow_shard_up) == 0
        for: 1m
        labels: { severity: critical }
        annotations: { summary: 'Shard {{ $labels.shard }} has no leader that serves.' }

      - alert: BurrowShardLacksCopies
        expr: max by (job, shard) (burrow_shard_copies) < max by (job, shard) (burrow_shard_configured_copies)
        for: 5m
        labels: { severity: warning }
        annotations: { summary: 'Shard {{ $labels.shard }} is down to {{ $value }} in-sync copies.' }

      - alert: BurrowBucketsWrong
        expr: max by (job) (burrow_cluster_unserved_buckets) != 0
          and on (job) max by (job) (changes(burrow_shard_buckets[5m])) == 0
        for: 5m
        labels: { severity: critical }
        annotations: { summary: 'Buckets are missing or doubled. Run "burrow cluster status".' }

      - alert: BurrowInstanceDown
        expr: max by (job, name) (burrow_instance_up) == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          { summary: '{{ $labels.name }} does not answer. Start it, or run "burrow cluster replace".' }

      - alert: BurrowNoCoordinator
        expr: max by (job) (burrow_cluster_coordinator_up) == 0
        for: 1m
        labels: { severity: critical }
        annotations: { summary: 'Nothing fails over: the stateboard or the coordinator is down.' }

      - alert: BurrowConfigurationsDiffer
        expr: min by (job) (burrow_cluster_configurations) > 1
        for: 5m
        labels: { severity: warning }
        annotations:
          { summary: 'The instances disagree on the configuration. Run "burrow cluster up" or "bootstrap".' }

      - alert: BurrowStorageUnfit
        expr: max by (job, name) (burrow_instance_unfit) == 1
        for: 1m
        labels: { severity: warning }
        annotations: { summary: '{{ $labels.name }} could not lead. "burrow cluster status" says why.' }

      - alert: BurrowExtensionBroken
        expr: max by (job, name) (burrow_instance_extension_broken) == 1
        for: 1m
        labels: { severity: critical }
        annotations:
          { summary: '{{ $labels.name }} runs no procedure of the extension. "burrow doctor" says why.' }

      - alert: BurrowExtensionsDiffer
        expr: min by (job) (burrow_cluster_extension_versions) > 1
        for: 15m
        labels: { severity: warning }
        annotations:
          { summary: 'The instances run different extensions. "burrow cluster status" shows which.' }

      - alert: BurrowReplicaLags
        expr: min by (job, name) (burrow_instance_lag_seconds) > 1
        for: 5m
        labels: { severity: warning }
        annotations: { summary: '{{ $labels.name }} is {{ $value | humanizeDuration }} behind its leader.' }

      - alert: BurrowDiskNearlyFull
        expr: min by (job, name) (burrow_instance_disk_free_bytes / burrow_instance_disk_size_bytes) < 0.1
        for: 5m
        labels: { severity: warning }
        annotations: { summary: 'The disk of {{ $labels.name }} has {{ $value | humanizePercentage }} left.' }

      - alert: BurrowClocksDiffer
        expr: abs(burrow_instance_clock_offset_seconds) > 15
        for: 5m
        labels: { severity: warning }
        annotations: { summary: 'The clocks of {{ $labels.name }} and {{ $labels.instance }} differ.' }

      - alert: BurrowShardNearlyFull
        expr: max by (job, shard) (burrow_shard_memory_used_bytes / burrow_shard_memory_limit_bytes) > 0.7 <= 0.97
        for: 10m
        labels: { severity: warning }
        annotations:
          { summary: 'Shard {{ $labels.shard }} uses {{ $value | humanizePercentage }} of its memory.' }

      - alert: BurrowShardFull
        # A full shard hovers at its limit, as rows expire and others take their place.
        expr: max by (job, shard) (burrow_shard_memory_used_bytes / burrow_shard_memory_limit_bytes) > 0.97
        labels: { severity: critical }
        annotations:
          { summary: 'Shard {{ $labels.shard }} is full or about to be, and then refuses sign-ins.' }

      - alert: BurrowErrors
        expr: |
          sum by (job) (rate(burrow_http_request_duration_seconds_count{status=~"5.."}[5m]))
            / sum by (job) (rate(burrow_http_request_duration_seconds_count[5m])) > 0.01
        for: 5m
        labels: { severity: critical }
        annotations: { summary: '{{ $value | humanizePercentage }} of the requests fail.' }

      - alert: BurrowSlowReads
        expr: |
          histogram_quantile(0.99, sum by (job, le) (
            rate(burrow_http_request_duration_seconds_bucket{method="GET", route=~"/[{]login[}]|/v1/session"}[5m])
          )) > 0.1
        for: 10m
        labels: { severity: warning }
        annotations: { summary: 'One read in a hundred takes over 100 ms.' }

      - alert: BurrowPasswordsWaiting
        expr: avg_over_time(burrow_password_queue_length[5m]) > 100
        for: 5m
        labels: { severity: warning }
        annotations: { summary: '{{ $labels.instance }} has more sign-ins than its cores can hash.' }

      - alert: BurrowMuchThrottling
        expr: sum by (job) (rate(burrow_http_request_duration_seconds_count{status="429"}[5m])) > 1
        for: 10m
        labels: { severity: warning }
        annotations: { summary: 'Somebody is guessing passwords, or BURROW_TRUST_PROXY lacks your proxy.' }

      - alert: BurrowMailStuck
        expr: sum by (job) (increase(burrow_task_failures_total{kind="mail"}[10m])) > 0
          and sum by (job) (increase(burrow_mail_total{outcome="sent"}[10m])) == 0
        for: 10m
        labels: { severity: warning }
        annotations: { summary: 'Mail is failing, and none is getting through.' }

      # For a daily backup. It fires too where none was ever made.
      - alert: BurrowBackupOld
        expr: min by (job) (burrow_backup_age_seconds) > 26 * 3600
        for: 10m
        labels: { severity: critical }
        annotations: { summary: 'No good backup was made in the last 26 hours.' }

      # Renewals come at two thirds of a certificate's life, or a month before its end.
      - alert: BurrowCertificateExpiring
        expr: burrow_tls_certificate_expiry_timestamp_seconds - time()
          < clamp_max((burrow_tls_certificate_expiry_timestamp_seconds - burrow_tls_certificate_start_timestamp_seconds) / 6, 14 * 86400)
        labels: { severity: warning }
        annotations: { summary: 'The certificate of {{ $labels.instance }} has not been renewed.' }

      - alert: BurrowAuditFailing
        expr: increase(burrow_audit_failures_total[5m]) > 0
        labels: { severity: warning }
        annotations: { summary: 'The audit log of {{ $labels.instance }} fails or stalls.' }

      - alert: BurrowAuditDropping
        expr: increase(burrow_audit_dropped_total[5m]) > 0
        labels: { severity: critical }
        annotations: { summary: '{{ $labels.instance }} is losing audit events.' }

      - alert: BurrowWebhookPaused
        expr: max by (job, webhook) (burrow_webhook_paused) == 1
        labels: { severity: warning }
        annotations: { summary: 'The webhook {{ $labels.webhook }} answered 410, and waits to be resumed.' }

      - alert: BurrowWebhookBehind
        expr: max by (job, webhook) (burrow_webhook_oldest_seconds) > 900
        labels: { severity: warning }
        annotations:
          { summary: 'An event has waited for the webhook {{ $labels.webhook }} for over 15 minutes.' }

      - alert: BurrowWebhookLosingEvents
        expr: sum by (job, webhook) (increase(burrow_webhook_events_total{outcome="given_up"}[10m])) > 0
        labels: { severity: critical }
        annotations: { summary: 'Events for the webhook {{ $labels.webhook }} are being given up.' }
