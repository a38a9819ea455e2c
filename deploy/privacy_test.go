//go:build integration

package deploy

import (
	"archive/tar"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path"
	"regexp"
	"slices"
	"strings"
)

var privateField = regexp.MustCompile(`endowment|utility|params|benefit|worth`)

// requireOwnFilesOnly looks at all that each container can see. It takes private
// figures by the service that may hold them.
func requireOwnFilesOnly(s *stack, figures map[string][]string) {
	for _, service := range s.services {
		var want string
		role, number, _ := strings.Cut(service, "-")
		switch role {
		case "bus":
			want = "bus.conf"
		case "planner":
			want = "planner.creds"
		case "agents":
			want = fmt.Sprintf("shard-%s-of-%d.creds", number, shards)
		default:
			continue
		}
		if user := s.docker("inspect", "--format", "{{.Config.User}}", s.container(service)); user != "65532:65532" {
			s.t.Errorf("%s runs as %q", service, user)
		}

		secrets, scenario := mountedBy(s, service)
		if !slices.Equal(secrets, []string{want}) {
			s.t.Errorf("%s holds %v, want only %v", service, secrets, want)
		}
		if private := privateField.MatchString(scenario); private != (role == "agents") {
			s.t.Errorf("%s holds private fields: %t", service, private)
		}
		for owner, own := range figures {
			for _, figure := range own {
				if held := strings.Contains(scenario, figure); held != (owner == service) {
					s.t.Errorf("%s holds the figure %s of %s: %t", service, figure, owner, held)
				}
			}
		}
	}
}

// mountedBy returns the names of a service's secrets, and the contents of its other files, less the bus's store.
func mountedBy(s *stack, service string) (secrets []string, others string) {
	var mounts []struct{ Destination string }
	container := s.container(service)
	check(s.t, json.Unmarshal([]byte(s.docker("inspect", "--format", "{{json .Mounts}}", container)), &mounts))
	for _, mount := range mounts {
		if mount.Destination == "/data/store" {
			continue
		}
		archive, err := output(exec.Command("docker", "cp", container+":"+mount.Destination, "-"))
		check(s.t, err)
		for files := tar.NewReader(bytes.NewReader(archive)); ; {
			file, err := files.Next()
			if errors.Is(err, io.EOF) {
				break
			}
			check(s.t, err)
			contents, err := io.ReadAll(files)
			check(s.t, err)
			if slices.Contains([]string{".creds", ".conf", ".json"}, path.Ext(file.Name)) {
				secrets = append(secrets, path.Base(file.Name))
			} else {
				others += string(contents)
			}
		}
	}
	return secrets, others
}
