package main

import "fmt"

// The queries name no job, so that they suit any Prometheus that scrapes one scenario.

func rows() []row {
	return []row{runs(), convergence(), allocation(), slowness(), cost(), bus()}
}

// ofLeader leaves out the standbys, whose gauges are zero or old.
func ofLeader(series string) string {
	return series + " and on (instance) publicgood_leader == 1"
}

func leaders(series string) string { return "max(" + ofLeader(series) + ")" }

func rate(counter, by string) string {
	return fmt.Sprintf("sum by (%s) (rate(%s[$__rate_interval]))", by, counter)
}

func total(counter string) string { return fmt.Sprintf("sum(rate(%s[$__rate_interval]))", counter) }

// quantile looks back over a fixed span, since $__rate_interval may be too short to hold a round.
func quantile(q float64, histogram, by string) string {
	return fmt.Sprintf("histogram_quantile(%g, sum by (%s) (rate(%s_bucket[2m])))", q, by, histogram)
}

func runs() row {
	return row{"Is a run going, and did the last one converge?", []panel{
		figure{
			title: "Run", about: "Whether the leading planner is in a run or between two.", unit: "none",
			query: query{"run", leaders("publicgood_run_active")}, absent: "no leader",
			words: words{"0": word("idle", "text"), "1": word("running", "blue")},
		},
		figure{
			title: "Rounds", about: "Rounds of the current run, or else of the last one.", unit: "none",
			query: query{"rounds", leaders("publicgood_run_rounds")}, absent: "no leader",
		},
		figure{
			title: "Last run", about: "How the latest run ended, under any planner that is up. Only converged and partial runs are billed.", unit: "none",
			query: query{"{{status}}", "publicgood_last_run_status == 1 and on (instance) topk(1, publicgood_last_run_timestamp_seconds)"}, absent: "none yet",
			asLabel: true,
			colors: colors{
				{"converged", "green"}, {"partial", "yellow"}, {"interrupted", "yellow"},
				{"not_converged", "red"}, {"timed_out", "red"}, {"failed", "red"},
			},
		},
		figure{
			title: "Since the last run", about: "Time since the latest run ended.", unit: "s",
			query: query{"age", "time() - max(publicgood_last_run_timestamp_seconds > 0)"}, absent: "none yet",
		},
		figure{
			title: "Leader", about: "The planner that conducts the runs.", unit: "none",
			query: query{"{{instance}}", "publicgood_leader == 1"}, absent: "no leader", asLabel: true,
		},
		figure{
			title: "Standbys", about: "Planners that are up and could take over.", unit: "none",
			query: query{"standbys", "sum(1 - publicgood_leader)"}, absent: "no planner",
		},
	}}
}

func convergence() row {
	return row{"How fast are the gap and the imbalance falling?", []panel{
		chart{
			title: "Gap", about: "A proven bound on the welfare that is lost, relative. The line is absent while there is no bound, as in the Lindahl outcome.",
			unit: "sci", logarithmic: true, queries: []query{{"gap", leaders("publicgood_gap_ratio > 0")}},
		},
		chart{
			title: "Budget imbalance", about: "The difference between contributions and cost, relative to the larger. An exact balance is drawn at 1e-16.",
			unit: "sci", logarithmic: true, queries: []query{{"imbalance", leaders("clamp_min(publicgood_budget_imbalance_ratio, 1e-16) and publicgood_run_rounds > 0")}},
		},
	}}
}

func allocation() row {
	return row{"Where are the level and the price?", []panel{
		chart{
			title: "Level", about: "How much of the good the latest round or result buys, in the scenario's own unit.",
			unit: "locale", queries: []query{{"level", leaders("publicgood_level")}},
		},
		chart{
			title: "Price", about: "The welfare that one more unit of money would bring. The Lindahl outcome has no such price, and shows 0.",
			unit: "sci", queries: []query{{"price", leaders("publicgood_price")}},
		},
	}}
}

func slowness() row {
	const wait = "publicgood_barrier_wait_seconds"
	return row{"Who is slow?", []panel{
		chart{
			title: "Round time", about: "Over two minutes: quantiles of a round's wait for its answers, and the median of the whole round, which includes any --pace.",
			unit: "s", logarithmic: true, queries: []query{
				{"wait, median", quantile(.5, wait, "le")},
				{"wait, 95%", quantile(.95, wait, "le")},
				{"wait, 99%", quantile(.99, wait, "le")},
				{"whole round, median", quantile(.5, "publicgood_round_duration_seconds", "le")},
			},
		},
		chart{
			title: "Solve time by host", about: "The time within which each agentd worked out 95% of its answers, over two minutes.",
			unit: "s", queries: []query{{"{{instance}}", quantile(.95, "publicgood_agent_solve_duration_seconds", "le, instance")}},
		},
		chart{
			title: "Timeouts and re-sends", about: "Rounds and joins that reached their timeout, and requests that were sent again for want of a reply.",
			unit: "cps", queries: []query{{"timeouts", total("publicgood_barrier_timeouts_total")}, {"re-sends", total("publicgood_resends_total")}},
		},
		chart{
			title: "Agents by state", about: "Waiting agents owe an answer, missing ones have no host, and dropped ones were left out of the run.",
			unit: "short", stacked: true, queries: []query{{"{{state}}", "max by (state) (" + ofLeader("publicgood_agents") + ")"}},
			colors: colors{{"answered", "green"}, {"waiting", "yellow"}, {"missing", "red"}, {"dropped", "purple"}},
		},
	}}
}

func cost() row {
	return row{"What does it cost?", []panel{
		chart{
			title: "Messages by kind", about: "What the planners send and receive. A broadcast counts once.",
			unit: "mps", stacked: true, queries: []query{{"{{kind}}", rate("publicgood_messages_total", "kind")}},
		},
		chart{
			title: "Bytes by kind", about: "The payloads of those messages.",
			unit: "Bps", stacked: true, queries: []query{{"{{kind}}", rate("publicgood_message_bytes_total", "kind")}},
		},
		chart{
			title: "Rejected replies", about: "Messages that the planners did not use. Late and doubled ones follow re-sends, and do no harm.",
			unit: "mps", stacked: true, queries: []query{{"{{reason}}", rate("publicgood_replies_rejected_total", "reason")}},
		},
	}}
}

func bus() row {
	return row{"Is the bus healthy?", []panel{
		chart{
			title: "Healthy nodes", about: "A band for each embedded-bus node whose store is in step with a leader. Runs need a majority.",
			unit: "none", stacked: true, queries: []query{{"{{instance}}", "publicgood_bus_jetstream_healthy"}},
		},
		chart{
			title: "Clients by node", about: "Planners and agent hosts that are connected to each node.",
			unit: "short", stacked: true, queries: []query{{"{{instance}}", "publicgood_bus_connections"}},
		},
		chart{
			title: "Stored runs", about: "The size of the store on each node. The planner's --keep bounds it.",
			unit: "bytes", queries: []query{{"{{instance}}", "publicgood_bus_jetstream_storage_bytes"}},
		},
		chart{
			title: "Connection trouble", about: "Clients that lost the bus and came back, and readers that fell too far behind.",
			unit: "cps", queries: []query{
				{"reconnects", total("publicgood_reconnects_total")},
				{"drops in clients", total("publicgood_slow_consumer_drops_total")},
				{"slow consumers at nodes", total("publicgood_bus_slow_consumers_total")},
			},
		},
	}}
}
