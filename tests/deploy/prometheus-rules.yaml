# Run by promtool test rules. Each case gives series by the minute, and asks which alerts fire at a time.
rule_files: [../../deploy/prometheus/rules.yaml]
tests:
  - name: a short restart is no alert, and a process that stays down is
    interval: 1m
    input_series:
      - { series: 'up{job="aplus"}', values: 1x9 0 0 1x9 0x20 }
      - { series: 'aplus_database_up{job="aplus"}', values: 1x9 stale _ 1x9 stale }
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 18m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 35m
        exp_samples:
          - { labels: '{alertname="AplusDown"}', value: 1 }
  - name: a database that is down raises one alert
    interval: 1m
    input_series:
      - { series: 'up{job="aplus"}', values: 1x240 }
      - { series: 'aplus_database_up{job="aplus"}', values: 0x10 }
      - { series: 'aplus_working{job="aplus"}', values: 0x10 }
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 10m
        exp_samples:
          - { labels: '{alertname="AplusDatabaseDown"}', value: 1 }
  - name: checks that have stopped raise more alerts as time passes
    interval: 1m
    input_series:
      - { series: 'up{job="aplus"}', values: 1x240 }
      - { series: 'aplus_database_up{job="aplus"}', values: 1x240 }
      - { series: 'aplus_working{job="aplus"}', values: 0x60 }
      - { series: 'aplus_job_failing{job="aplus",name="monitor"}', values: 1x60 }
      - { series: 'aplus_job_late{job="aplus",name="monitor"}', values: 1x60 }
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 10m
        exp_samples:
          - { labels: '{alertname="AplusNotWorking"}', value: 1 }
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 40m
        exp_samples:
          - { labels: '{alertname="AplusNotWorking"}', value: 1 }
          - { labels: '{alertname="AplusJobFailing"}', value: 1 }
          - { labels: '{alertname="AplusJobLate"}', value: 1 }
  - name: a vendor that keeps failing is down, and one that failed once and was not asked again is not
    interval: 1m
    input_series:
      - { series: 'up{job="aplus"}', values: 1x240 }
      - { series: 'aplus_database_up{job="aplus"}', values: 1x240 }
      - { series: 'aplus_provider_up{job="aplus",provider="yahoo"}', values: 0x240 }
      - { series: 'aplus_provider_errors_total{job="aplus",provider="yahoo"}', values: 0+1x240 }
      - { series: 'aplus_provider_up{job="aplus",provider="fred"}', values: 0x240 }
      - { series: 'aplus_provider_errors_total{job="aplus",provider="fred"}', values: 0 3x239 }
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 1h
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 3h
        exp_samples:
          - { labels: '{alertname="AplusProviderDown"}', value: 1 }
  - name: a platform that is away leaves messages waiting
    interval: 1m
    input_series:
      - { series: 'up{job="aplus"}', values: 1x240 }
      - { series: 'aplus_database_up{job="aplus"}', values: 1x240 }
      - { series: 'aplus_platform_connected{job="aplus",platform="slack"}', values: 0x90 }
      - { series: 'aplus_delivery_delay_seconds{job="aplus"}', values: 0+60x90 }
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 15m
        exp_samples:
          - { labels: '{alertname="AplusPlatformDisconnected"}', value: 1 }
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 80m
        exp_samples:
          - { labels: '{alertname="AplusPlatformDisconnected"}', value: 1 }
          - { labels: '{alertname="AplusMessagesWaiting"}', value: 1 }
  - name: failed commands count only as a share of all
    interval: 1m
    input_series:
      - { series: 'up{job="aplus"}', values: 1x240 }
      - { series: 'aplus_database_up{job="aplus"}', values: 1x240 }
      - { series: 'aplus_command_duration_seconds_count{job="aplus",outcome="failed"}', values: 0+1x120 }
      - { series: 'aplus_command_duration_seconds_count{job="aplus",outcome="ok"}', values: 0+10x60 600x59 }
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 1h
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 2h
        exp_samples:
          - { labels: '{alertname="AplusCommandsFailing"}', value: 1 }
  - name: under another job name, a bot that is up raises only the alert about its key
    interval: 1m
    input_series:
      - { series: 'aplus_database_up{job="pods"}', values: 1x20 }
      - { series: 'aplus_portfolio_key_ok{job="pods"}', values: 0x20 }
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - { labels: '{alertname="AplusPortfolioKey"}', value: 1 }
