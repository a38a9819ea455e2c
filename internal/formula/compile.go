package formula

// Parse compiles the text of a formula. Its error says what is wrong and where.
//
// given lists the names for which the scenario has values. A name that would
// otherwise be one of the Aliases, such as Q, is a parameter if it is given.
func Parse(role Role, text string, given ...string) (*Formula, error) {
	return Letters{}.Parse(role, text, given...)
}

// Parse is the function Parse for a formula that is written in these letters.
func (l Letters) Parse(role Role, text string, given ...string) (*Formula, error) {
	eq, err := parseEquation(text)
	if err != nil {
		return nil, err
	}
	s := &scope{graph: newGraph(), equation: eq, given: given, letters: l}
	if l.Level != "" && eq.left == l.Level {
		eq.left = "x"
	}
	if s.role, err = role.reconcile(eq.left); err != nil {
		return nil, err
	}
	value := eq.right.lower(s)
	if role == Demand && s.role == MarginalBenefit {
		// Beyond the level that is demanded at price 0, a further unit is worth 0 and does no harm.
		value = s.apply(opMax, refZero, value)
	}
	if s.err != nil {
		return nil, s.err
	}
	f := &Formula{role: s.role, params: s.params, aliases: s.aliases, usesEndowment: s.usesEndowment, value: value}
	f.compile(s.graph)
	return f, nil
}

// compile completes a formula whose value is in the graph. It adds the derivatives, the parts that limit the domain,
// such as the x - 5 of log(x - 5), and the inverses that spare a numerical search, and then generates the
// instructions.
func (f *Formula) compile(g *graph) {
	f.dx, f.dt = g.derivative(f.value, refX), g.derivative(f.value, refT)
	firstAuxiliary := len(g.nodes)
	f.thresholds = g.thresholds(f.value)
	switch f.role {
	case Utility:
		f.inverse, f.kinkInverses = g.invertSlope(f.value), g.invertKinks(f.value)
	case Demand:
		f.inverse = g.invert(f.value, perLevel)
	}
	f.nodes = g.nodes

	// Thresholds and inverses read only the nodes of earlier stages. The perPoint nodes
	// that were built on the way to them are dead code, and would slow every evaluation.
	for i := firstAuxiliary; i < len(f.nodes); i++ {
		if f.nodes[i].stage == perPoint {
			f.nodes[i] = f.nodes[refZero]
		}
	}
	f.generateCode()
}

// generateCode gives each operation of the graph an instruction in the code of its stage, so that an Evaluator reruns
// only what depends on a changed agent, level or contribution. It also lists the nodes that an Evaluator needs to
// find: the parameters and the kinks.
func (f *Formula) generateCode() {
	for i, n := range f.nodes {
		if n.op == opParameter {
			f.paramNodes = append(f.paramNodes, ref(i))
		}
		if !n.op.isLeaf() {
			f.code[n.stage] = append(f.code[n.stage], instruction{n.operation, ref(i)})
		}
		if ref(i) == f.value {
			f.valueCode = f.code[perLevel] // the instructions so far
		}
		if n.op.isKink() && n.stage != perAgent {
			f.kinks = append(f.kinks, n.operation)
		}
	}
}
