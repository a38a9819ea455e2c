package rule

// A Description explains a rule to members who have never heard of it. It does not name the rule, and uses none of
// the solver's terms, such as level or agent.
type Description struct {
	Decision string // how the group decides what to buy
	Part     string // how a member's part of the cost is set, addressed to that member
}

var (
	welfareForMembers = Description{
		Decision: "The members say what the purchase is worth to them. What is bought, and who pays what, " +
			"are then set so that the members are as well off as they can be in total.",
		Part: "Your part follows from your own answers and those of the other members.",
	}
	lindahlForMembers = Description{
		Decision: "The members say what the purchase is worth to them. The group buys only what is worth its cost " +
			"to all of them together, and splits that cost by what it is worth to each.",
		Part: "Your part follows from what you said the purchase is worth to you, beside what the others said.",
	}
	voluntaryForMembers = Description{
		Decision: "Each member gives what suits them, given what the others give. " +
			"The group buys what the gifts pay for.",
		Part: "Your part is the gift that suits you, by your own answers.",
	}
	voteForMembers = Description{
		Decision: "The members vote, and the cost is split by fixed shares.",
		Part:     "Your share is the same however you voted.",
	}
	equalSharesForMembers = Description{
		Decision: "Each voter gets an equal part of the budget. A project is funded if its supporters can pay for it from " +
			"their parts, and the projects that spread their cost over the most support come first.",
		Part: votersPayNothing,
	}
	greedyForMembers = Description{
		Decision: "The projects with the most support are funded first, as far as the budget goes.",
		Part:     votersPayNothing,
	}
	divisibleForMembers = Description{
		Decision: "Each voter gets an equal part of the budget, and spreads it over the projects that the voter supports. " +
			"A project may get only a part of its cost.",
		Part: votersPayNothing,
	}
	clarkeForMembers = Description{
		Decision: "The members say what the purchase is worth to them. The group buys what is worth most to all of " +
			"them together after its cost, and splits that cost by fixed shares. A member whose answer changes the " +
			"decision pays an extra charge, which leaves the group. That charge makes an honest answer the best one.",
		Part: "Your share of the cost is fixed, and does not depend on your answer.",
	}
	giftGameForMembers = Description{
		Decision: "In each period, each member chooses how much to give. The group buys what the gifts pay for.",
		Part:     "You pay your gift, less your part of any money that is not spent.",
	}
	voteGameForMembers = Description{
		Decision: "In each period, each member says how much the group should buy. The group buys the most that " +
			"enough members are in favour of, and splits the cost by fixed shares.",
		Part: voteForMembers.Part,
	}
	grovesLedyardForMembers = Description{
		Decision: "In each period, each member names an amount to add to the purchase, or to take from it. " +
			"The group buys the sum of those amounts.",
		Part: "You pay a fixed share of the cost. You pay more the further your amount is from the others' average, " +
			"and less the more the others differ among themselves.",
	}
)

const votersPayNothing = "The budget pays for the projects, so you get no bill."
