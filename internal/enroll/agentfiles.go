package enroll

import (
	"path"
	"strings"
)

// AgentFileNames returns the names, without an ending, that a new enrolment gives to these agents' files.
func AgentFileNames(agents []string) []string {
	taken := fileNames{}
	names := make([]string, len(agents))
	for i, agent := range agents {
		names[i] = strings.TrimSuffix(path.Base(taken.choose(agentsDir, agent)), extension)
	}
	return names
}
