// Package enroll turns a public roster into a bus configuration and credentials,
// under which the server itself keeps each agent's messages from the others.
//
// A folder holds one scenario's enrolment. Its enrolment.json is the only state: every
// other file follows from it, and is written again if it is missing.
package enroll

import (
	"context"
	"errors"
	"fmt"
	"os"

	"publicgood/internal/disk"
)

// ErrBadRequest means that the flags, or the folder they name, need correcting.
// Nothing has been changed.
var ErrBadRequest = errors.New("cannot enrol")

// Flags are those of "planner enroll". The folder remembers them, so a later
// run need only say what changes.
type Flags struct {
	Out    string `required:"" placeholder:"DIR" help:"Folder of the enrolment. It remembers the flags of earlier runs."`
	Rename bool   `help:"Move the enrolment to this scenario, if it was made for another name. Its credentials then serve this one alone."`

	Host        []string `group:"Hosts" sep:"none" placeholder:"NAME=AGENT,…" help:"Write hosts/NAME.creds for one agentd that serves these agents. Repeatable."`
	Shards      int      `group:"Hosts" placeholder:"N" help:"Write hosts/shard-I-of-N.creds for each \"agentd --shard I/N\"."`
	EmptyShards bool     `group:"Hosts" help:"Allow more shards than agents, this time. An empty shard gets no file."`
	AgentFiles  *bool    `group:"Hosts" negatable:"" help:"Whether each agent gets a file of its own (yes, at first)."`

	Revoke         []string `group:"Revoking" sep:"none" placeholder:"AGENT" help:"Revoke this agent, and every host that serves it. Repeatable."`
	Reissue        []string `group:"Revoking" sep:"none" placeholder:"AGENT" help:"Give this agent new credentials, whether or not it was revoked. Repeatable."`
	RevokeHost     []string `group:"Revoking" sep:"none" placeholder:"NAME" help:"Revoke this host's credentials only. Repeatable."`
	ReissueHost    []string `group:"Revoking" sep:"none" placeholder:"NAME" help:"Give this host new credentials. Repeatable."`
	ReissuePlanner bool     `group:"Revoking" help:"Give the planner new credentials."`

	Cluster   []string `group:"Bus" placeholder:"HOST[:PORT]" help:"Route addresses of all the cluster's nodes (port 6222)."`
	TLSCert   string   `group:"Bus" name:"tlscert" placeholder:"FILE" help:"Use TLS for clients and routes, with the certificate at this path on each node."`
	TLSKey    string   `group:"Bus" name:"tlskey" placeholder:"FILE" help:"Path of its key on each node."`
	TLSCA     string   `group:"Bus" name:"tlsca" placeholder:"FILE" help:"Path on each node of the authority that vouches for nodes and clients."`
	TLSVerify bool     `group:"Bus" name:"tlsverify" help:"Ask clients for a certificate as well as credentials."`
	ResetBus  bool     `group:"Bus" help:"Forget the cluster and TLS flags of earlier runs."`
}

// Request is one run of enrolment.
type Request struct {
	Scenario string
	Names    []string // the roster, in its order
	Flags
}

// Run brings the folder up to date with the request. If ctx ends first, the error says how far it came.
func Run(ctx context.Context, request Request) (Report, error) {
	if request.Out == "" {
		return Report{}, fmt.Errorf("%w: --out needs a folder", ErrBadRequest)
	}
	lock, err := disk.Lock(request.Out)
	if err != nil {
		return Report{}, err
	}
	defer lock.Close()
	// Nothing can be written outside a Root, not even through a link.
	root, err := os.OpenRoot(request.Out)
	if err != nil {
		return Report{}, err
	}
	defer root.Close()

	report := Report{Dir: request.Out}
	enrolment, err := readEnrolment(root, request.Scenario, request.Rename)
	if err == nil {
		err = enrolment.apply(request, &report)
	}
	if err != nil {
		return Report{}, fmt.Errorf("%w into %s: %w", ErrBadRequest, request.Out, err)
	}
	if err := ctx.Err(); err != nil {
		return Report{}, fmt.Errorf("%w, so no file in %s has changed", err, request.Out)
	}
	if err := enrolment.write(ctx, root, &report); err != nil {
		return Report{}, fmt.Errorf("writing to %s: %w", request.Out, err)
	}
	return report, nil
}
