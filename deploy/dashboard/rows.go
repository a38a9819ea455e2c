package main

func rows() []row {
	return []row{runs(), convergence(), allocation(), slowness(), cost(), bus()}
}

func runs() row {
	return row{"Is a run going, and did the last one converge?", []panel{
		figure{
			title: "Rule", about: "The scenario's outcome.", unit: "none",
			query: query{expr: "max by (outcome) (" + planners + ")"}, label: "outcome", absent: "no planner",
		},
		figure{
			title: "Method", about: "How the planner searches for that outcome.", unit: "none",
			query: query{expr: "max by (method) (" + planners + ")"}, label: "method", absent: "no planner",
		},
		figure{
			title: "Run", about: "Whether the leading planner is in a run or between two.", unit: "none",
			query: query{"run", "max(" + ofLeader("publicgood_run_active") + ")"}, absent: "no leader",
			words: words{"0": word("idle", "text"), "1": word("running", "blue")},
		},
		figure{
			title: "Rounds", about: "Rounds of the current run, or else of the last one.", unit: "none",
			query: query{"rounds", latest("publicgood_run_rounds")}, absent: "none yet",
		},
		figure{
			title: "Last run", about: "How the latest run ended, under any planner that is up. Only converged, played and partial runs have an answer.", unit: "none",
			query: query{expr: "publicgood_last_run_status == 1 and on (instance) topk(1, " + lastEnd + ")"}, label: "status", absent: "none yet",
			colors: colors{
				{"converged", "green"}, {"played", "green"}, {"partial", "yellow"}, {"interrupted", "yellow"},
				{"not_converged", "red"}, {"timed_out", "red"}, {"failed", "red"},
			},
		},
		figure{
			title: "Since the last run", about: "Time since the latest run ended.", unit: "s",
			query: query{"age", "time() - max(" + lastEnd + ")"}, absent: "none yet",
		},
		figure{
			title: "Leader", about: "The planner that conducts the runs.", unit: "none",
			query: query{expr: leader}, label: "instance", absent: "no leader",
		},
		figure{
			title: "Standbys", about: "Planners that are up and do not lead.", unit: "none",
			query: query{"standbys", "sum(" + ofPlanners("1 - publicgood_leader") + ")"}, absent: "no planner",
		},
	}}
}

func convergence() row {
	return row{"How did the current or last run converge?", []panel{
		course{
			title: "Level by round", about: "How much of the good each round would buy. A long run is thinned to 64 rounds.",
			unit: "locale", query: query{"level", byRound("publicgood_run_level")},
		},
		course{
			title: "Gap by round", about: "A proven bound on the welfare that is lost, relative. Only the welfare rule has one. Less than " + logFloor + " is drawn as that.",
			unit: "sci", logarithmic: true, query: query{"gap", ratioByRound("publicgood_run_gap_ratio")},
		},
		course{
			title: "Imbalance by round", about: "The difference between contributions and cost, relative to the larger. Less than " + logFloor + " is drawn as that.",
			unit: "sci", logarithmic: true, query: query{"imbalance", ratioByRound("publicgood_run_imbalance_ratio")},
		},
	}}
}

func allocation() row {
	return row{"How do the level and the price change over time?", []panel{
		chart{
			title: "Level", about: "How much of the good the latest round or result buys, in the scenario's own unit.",
			unit: "locale", queries: []query{{"level", latest("publicgood_level")}},
		},
		chart{
			title: "Price", about: "The welfare that one more unit of money would bring. Only the welfare rule has such a price; the others show 0.",
			unit: "sci", queries: []query{{"price", latest("publicgood_price")}},
		},
	}}
}

func slowness() row {
	const wait = "publicgood_barrier_wait_seconds"
	return row{"Who is slow?", []panel{
		chart{
			title: "Round time", about: "Over two minutes: quantiles of a round's wait for its answers, and the median of the whole round, which includes any --pace.",
			unit: "s", logarithmic: true, queries: []query{
				{"wait, median", quantile(.5, wait, planners, "le")},
				{"wait, 95%", quantile(.95, wait, planners, "le")},
				{"wait, 99%", quantile(.99, wait, planners, "le")},
				{"whole round, median", quantile(.5, "publicgood_round_duration_seconds", planners, "le")},
			},
		},
		chart{
			title: "Solve time by host", about: "The time within which each agentd worked out 95% of its answers, over two minutes.",
			unit: "s", queries: []query{{"{{instance}}", quantile(.95, "publicgood_agent_solve_duration_seconds", hosts, "le, instance")}},
		},
		chart{
			title: "Timeouts and re-sends", about: "Rounds and joins that reached their timeout, and requests that were sent again for want of a reply.",
			unit: "cps", queries: []query{{"timeouts", rate("publicgood_barrier_timeouts_total", "")}, {"re-sends", rate("publicgood_resends_total", "")}},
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
	return row{"Is the bus healthy, for all scenarios?", []panel{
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
				{"reconnects", busRate("publicgood_reconnects_total")},
				{"drops in clients", busRate("publicgood_slow_consumer_drops_total")},
				{"slow consumers at nodes", busRate("publicgood_bus_slow_consumers_total")},
			},
		},
	}}
}
