package messages_test

import (
	"bytes"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/messages/messagestest"
)

var (
	terms    = economy.Terms{Outcome: economy.Welfare, MaxLevel: 400, UnitCost: 1.5, Floor: 0}
	anyTerms = economy.Terms{Outcome: economy.Lindahl, MaxLevel: 400, UnitCost: 1, Floor: math.Inf(-1)}
	quotes   = economy.WelfareQuotes{Floor: -1e9, Quotes: []economy.WelfareQuote{{Level: 100, Price: 0.01}, {Level: 200, Price: 0.02}}}
	blends   = economy.Settlement[economy.WelfareQuote]{Blends: []economy.Blend[economy.WelfareQuote]{{Quote: economy.WelfareQuote{Level: 133.5, Price: 0.01}, Pay: 0.25, Value: 0.75}}}
	prices   = economy.PersonalPrices{Floor: -400, Price: 0.01, Personal: []float64{0.002, -0.001}}
	dues     = []messages.Due{{Position: 1, Contribution: 50.75, Share: 0.25, Charge: -0.125}}
)

// version1 is what the files in testdata/v1 hold. They are released: add to them, but never change one.
func version1() map[string]messages.Message {
	const instance = "019b4a6e-8c00-7000-8000-000000000001"
	all := map[string]messages.Message{
		"call":      {Kind: messages.Call},
		"who":       {Kind: messages.Who, Turn: messages.Turn{Offset: 8192, Resent: true}},
		"terms":     messages.TermsOf(terms, economy.Weighting{Weights: []float64{1, 0}}),
		"terms-any": messages.TermsOf(anyTerms, economy.Weighting{Weights: []float64{1, 2}}),
		"quote":     ask(quotes),
		"settle":    ask(blends),
		"prices":    ask(prices),
		"bill":      messages.BillOf(133.5, dues),
		"end":       {Kind: messages.End, Status: "converged"},
		"error":     messages.Faultf(messages.Late, "too late").Message(messages.Turn{}, instance),
		"here":      {Kind: messages.Here},
		"hello":     {Kind: messages.Hello, Count: 2, Names: []string{"Zoë", "ada"}, Fingerprint: "f00d"},
		"ready":     {Kind: messages.Ready},
		"answer":    answerOf(quotes, economy.WelfareAnswer{Contribution: 1, Marginal: 2, Welfare: 3}),
		"stakes":    answerOf(blends, economy.Stake{Contribution: 4, PersonalPrice: 5, Leeway: 6}),
		"demands":   answerOf(prices, economy.Demand{Level: 7, Contribution: 8, Surplus: 9}),
		"receipt":   {Kind: messages.Receipt},
	}
	maps.Copy(all, additions())
	maps.Copy(all, electionMessages())
	for name, m := range all {
		m.Version, m.Run, m.Epoch, m.Sequence = 1, "7062f742-7bb8-46e7-b5de-9e085864703b", 1797866074594, 3
		if slices.Contains(messages.HostKinds(), m.Kind) {
			m.Instance = instance
		}
		all[name] = m
	}
	return all
}

func ask(q economy.Question) messages.Message { return messages.QuestionOf(q).Ask() }

func answerOf[A interface{ Write([]float64) }](q economy.Asking[A], rows ...A) (m messages.Message) {
	replies := economy.NewReplies(economy.Shape{Rows: len(rows), Width: q.Shape().Width}, 1)
	for i, row := range rows {
		row.Write(replies.Row(i))
	}
	m.SetReplies(messages.QuestionOf(q).Kind, replies)
	return m
}

func decode(data []byte) (*messages.Message, *messages.Fault) {
	m := new(messages.Message)
	return m, m.Decode(data)
}

func golden(t testing.TB, name string) []byte {
	data, err := os.ReadFile(filepath.Join("testdata", "v1", name+".msg"))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func read(t *testing.T, name string) *messages.Message {
	m, fault := decode(golden(t, name))
	if fault != nil {
		t.Fatalf("%s: %v", name, fault)
	}
	return m
}

func want[T any](t *testing.T, got T, fault *messages.Fault, wanted T) {
	t.Helper()
	if diff := cmp.Diff(wanted, got); diff != "" || fault != nil {
		t.Errorf("fault %v; -want +got:\n%s", fault, diff)
	}
}

func TestGoldenMessages(t *testing.T) {
	kinds := append(messages.PlannerKinds(), messages.HostKinds()...)
	for name, m := range version1() {
		if data := messagestest.Encode(m); !bytes.Equal(data, golden(t, name)) {
			t.Errorf("%s encodes as %q, want %q", name, data, golden(t, name))
		}
		want(t, *read(t, name), nil, m)
		kinds = slices.DeleteFunc(kinds, func(kind messages.Kind) bool { return kind == m.Kind })
	}
	want(t, kinds, nil, []messages.Kind{})
}

func TestGoldenBodiesKeepTheirMeaning(t *testing.T) {
	for name, wanted := range map[string]economy.Terms{"terms": terms, "terms-any": anyTerms} {
		got, _, fault := read(t, name).ReadMembers(2)
		want(t, got, fault, wanted)
	}
	for name, wanted := range map[string]economy.Question{"quote": quotes, "settle": blends, "prices": prices} {
		got, _, _, fault := read(t, name).ReadPage(terms, 2)
		want(t, got, fault, wanted)
	}
	got, fault := read(t, "bill").ReadDues(2)
	want(t, got, fault, dues)

	rows, fault := read(t, "answer").ReadRows(messages.Quote, 1)
	want(t, quotes.Read(rows.Row(0)), fault, economy.WelfareAnswer{Contribution: 1, Marginal: 2, Welfare: 3})
	rows, fault = read(t, "stakes").ReadRows(messages.Settle, 1)
	want(t, blends.Read(rows.Row(0)), fault, economy.Stake{Contribution: 4, PersonalPrice: 5, Leeway: 6})
	rows, fault = read(t, "demands").ReadRows(messages.Prices, 1)
	want(t, prices.Read(rows.Row(0)), fault, economy.Demand{Level: 7, Contribution: 8, Surplus: 9})
}

func TestGoldenSubjects(t *testing.T) {
	// printf '4:town' | sha256sum, and likewise '3:ada2:bo'.
	const town, host = "5fc71debbe2a58065320a7389a06e292", "ec36a9684f9667da674a765a4914c777"
	subjects, id := messages.SubjectsOf("town"), messages.IdentityOf("bo", "ada")
	want(t, []string{subjects.All(), subjects.To(id), subjects.From(id), subjects.Twin(id)}, nil, []string{
		"publicgood." + town + ".all", "publicgood." + town + ".to." + host,
		"publicgood." + town + ".from." + host, "publicgood." + town + ".twin." + host,
	})
	want(t, messages.Sender(subjects.From(id)), nil, id)
	want(t, []bool{id.Valid(), messages.Identity("*").Valid(), messages.IdentityOf("adabo") == id}, nil, []bool{true, false, false})
}

func TestDecodeSaysWhatIsWrong(t *testing.T) {
	for data, code := range map[string]messages.Code{
		``:                                     messages.Malformed,
		`null`:                                 messages.Malformed,
		`{"kind":"call"}`:                      messages.Malformed,
		`{"v":1}`:                              messages.Malformed,
		`{"v":1,"kind":"call","step":"x"}`:     messages.Malformed,
		`{"v":1,"kind":"call","offset":-1}`:    messages.Malformed,
		`{"v":1,"kind":"quote","floor":1e999}`: messages.Malformed,
		`{"v":1,"kind":"quote"}` + "\n1234":    messages.Malformed,
		`{"kind":7,"v":2}`:                     messages.OtherVersion,
		`{"v":1,"kind":"answer"}` + "\n" + strings.Repeat("\xff", 8): messages.NotFinite,
		strings.Repeat(" ", messages.MaxSize+1):                      messages.Oversized,
		`{"v":1,"kind":"call","added_later":{"a":1}}`:                "",
	} {
		var got messages.Code
		if _, fault := decode([]byte(data)); fault != nil {
			got = fault.Code
		}
		if got != code {
			t.Errorf("%.50q: code %q, want %q", data, got, code)
		}
	}
}

func TestTheLargestPagesFit(t *testing.T) {
	names := slices.Repeat([]string{strings.Repeat("\x01", 1024)}, 1000)
	for _, m := range []messages.Message{{Kind: messages.Hello, Names: messages.NamePage(slices.Values(names))}, messages.BillOf(1, make([]messages.Due, messages.PageSize))} {
		if data := messagestest.Encode(m); len(data) > messages.MaxSize || len(data) < messages.MaxSize/2 {
			t.Errorf("a full %s has %d bytes", m.Kind, len(data))
		}
	}
}

func FuzzDecode(f *testing.F) {
	for name := range version1() {
		f.Add(golden(f, name))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m, fault := decode(data)
		if fault != nil {
			return
		}
		back, fault := decode(messagestest.Encode(*m))
		want(t, back.Numbers, fault, m.Numbers)
		want(t, back.Turn, fault, m.Turn)

		const agents = 2
		if terms, _, fault := m.ReadMembers(agents); fault == nil && !(terms.Top() >= 0 && terms.UnitCost >= 0 && terms.Floor <= 0) {
			t.Errorf("accepted the terms %+v", terms)
		}
		if q, _, _, fault := m.ReadPage(terms, agents); fault == nil {
			if m.Kind == messages.Review { // its first number repeats the level, and is not read
				m.Numbers[0] = m.Numbers[1]
			}
			want(t, ask(q).Numbers, nil, m.Numbers)
		}
		if rows, fault := m.ReadRows(messages.Quote, agents); fault == nil && math.Abs(quotes.Read(rows.Row(agents-1)).Welfare) > economy.Huge {
			t.Errorf("accepted the rows %v", rows)
		}
		dues, _ := m.ReadDues(agents)
		for _, due := range dues {
			if due.Position < m.Offset || due.Position-m.Offset >= agents {
				t.Errorf("accepted position %d at offset %d", due.Position, m.Offset)
			}
		}
	})
}
