// Package deploy holds the tests of the deployment files beside it. It is a module
// of its own, to keep Grafana's and Kubernetes's libraries out of the commands.
//
// Plain "go test" needs only Go. The tag "integration" adds tests that need
// promtool and Docker. Those tests run the Compose cluster without Grafana. In mid-run they
// kill a host, the leading planner and the leading node, and require the same result and bills.
package deploy
