package scenario

import (
	"strings"
	"unicode/utf8"

	"publicgood/internal/economy"
)

// A statement has room on its one printed page for a notice of noticeLines, each of about noticeWidth characters.
const noticeLines, noticeWidth = 10, 90

// billing reads the fund and the notice. It warns of a notice that is too long for a statement of one page.
func (r *reader) billing(top fields) economy.Billing {
	var b economy.Billing
	if fund := top.get("fund"); fund.given() {
		b.Fund = new(r.number(fund, notNegative, 0))
	}
	b.Notice = strings.TrimSpace(r.text(top.get("notice"), ""))
	lines := 0
	for line := range strings.Lines(b.Notice) {
		lines += 1 + (utf8.RuneCountInString(line)-1)/noticeWidth
	}
	if lines > noticeLines {
		r.warnf(top.get("notice").at, "notice takes about %d lines, and a statement of one page has room for %d",
			lines, noticeLines)
	}
	return b
}

// fundOf returns the fund for a result or a summary, or nil if the scenario has none. A fund of 0 is a fund.
func fundOf(s Settings) any {
	if s.Billing.Fund == nil {
		return nil
	}
	return *s.Billing.Fund
}
