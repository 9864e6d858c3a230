# Alert rules for Prometheus. docs/running.md describes the metrics.
# If the scrape job is not named aplus, the first rule fires only when every replica is down.
groups:
  - name: aplus
    rules:
      - alert: AplusDown
        expr: up{job="aplus"} == 0 or on () absent(aplus_database_up)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "Aplus does not answer."
          description: "See whether the process runs, and read its log."
      - alert: AplusDatabaseDown
        expr: aplus_database_up == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "Aplus cannot reach its database."
          description: "Run aplus doctor."
      - alert: AplusNotWorking
        expr: aplus_working == 0 and aplus_database_up == 1
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "Alerts are not being found or sent."
          description: "/readyz names the problem, and aplus doctor says how to mend it."
      - alert: AplusJobLate
        expr: max by (job, name) (aplus_job_late) == 1
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: "The job {{ $labels.name }} is past due."
          description: "aplus doctor shows when it last finished."
      - alert: AplusJobFailing
        expr: max by (job, name) (aplus_job_failing) == 1
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "The job {{ $labels.name }} keeps failing."
          description: "aplus doctor shows the cause."
      - alert: AplusProviderDown
        expr: >-
          max by (job, provider) (aplus_provider_up) == 0
          and sum by (job, provider) (increase(aplus_provider_errors_total[3h])) > 3
        for: 2h
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.provider }} does not answer."
          description: "Grades use older copies or other vendors while they can. Run aplus doctor."
      - alert: AplusPlatformDisconnected
        expr: aplus_platform_connected == 0
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: "Aplus is not connected to {{ $labels.platform }}."
          description: "Run aplus doctor to check its token."
      - alert: AplusMessagesWaiting
        expr: max by (job) (aplus_delivery_delay_seconds) > 3600
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "A message has waited for over an hour."
          description: "Its platform is down, or refuses it. The log names the channel."
      - alert: AplusPortfolioKey
        expr: aplus_portfolio_key_ok == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "The portfolio key is missing or wrong."
          description: "Read the log before you restart the bot, since it may hold the last copy of the key."
      - alert: AplusCommandsFailing
        expr: >-
          sum by (job) (increase(aplus_command_duration_seconds_count{outcome="failed"}[30m])) > 5
          and sum by (job) (rate(aplus_command_duration_seconds_count{outcome="failed"}[30m]))
          / sum by (job) (rate(aplus_command_duration_seconds_count[30m])) > 0.25
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "Over a quarter of the commands fail."
          description: "Run aplus doctor, and look for errors in the log."
