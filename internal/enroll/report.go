package enroll

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Report says what a run did. Files are named relative to Dir.
type Report struct {
	Dir     string
	Written []string // credentials files that are new, or hold a new key
	Kept    int      // those left as they were
	Renamed []Rename // among the written
	Revoked []string // files whose earlier key this run revoked
	Reload  bool     // bus.conf changed under a bus that may be running

	Withheld []string // files of hosts that serve a revoked agent
	Barred   []string // agents that are revoked, yet on the roster
	Departed []string // agents that have left the roster, yet hold credentials
}

// Rename is an agent whose name would not do as a file's.
type Rename struct {
	Name, File string
}

const listed = 8 // items of a list that String shows

// String is the report for a terminal, with a newline at the end.
func (r Report) String() string {
	var out strings.Builder
	fmt.Fprintf(&out, "Credentials in %s: %d written, %d kept.\n", strconv.Quote(r.Dir), len(r.Written), r.Kept)
	list := func(heading string, items []string, show func(string) string) {
		if len(items) == 0 {
			return
		}
		fmt.Fprintf(&out, "\n%s:\n", heading)
		for _, item := range slices.Sorted(slices.Values(items))[:min(len(items), listed)] {
			fmt.Fprintf(&out, "  %s\n", show(item))
		}
		if len(items) > listed {
			fmt.Fprintf(&out, "  and %d more\n", len(items)-listed)
		}
	}
	var renamed []string
	for _, agent := range r.Renamed {
		renamed = append(renamed, strconv.Quote(agent.Name)+" has "+agent.File)
	}
	asIs := func(file string) string { return file } // fileNames has made it safe
	list("Hand each file to its owner alone", r.Written, asIs)
	list("Not every name can be a file's name", renamed, asIs)
	list("Revoked the old credentials of", r.Revoked, asIs)
	list("Withheld while they serve a revoked agent (change the roster or --host)", r.Withheld, asIs)
	list("Revoked but on the roster, so a run will wait for them (remove them, or --reissue)", r.Barred, strconv.Quote)
	list("Off the roster but still able to hear the broadcast (--revoke ends that)", r.Departed, strconv.Quote)

	if r.Reload {
		fmt.Fprintf(&out, "\n%s has changed. It takes effect once every node has it and is sent SIGHUP\n"+
			"(or is restarted, if you turned TLS or the cluster on or off).\n", configFile)
	}
	fmt.Fprintf(&out, "\nKeep %s secret: it can make anyone's credentials.\n", enrolmentFile)
	return out.String()
}
