package deploy

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
)

// This test has no cluster. It starts each pod's command as a process, with the
// arguments, variables and files that the manifests would give it.
func TestPodsReachAResult(t *testing.T) {
	for _, scenario := range []string{demo, lamps} {
		t.Run(filepath.Base(scenario), func(t *testing.T) { requirePodsConverge(t, scenario) })
	}
}

func requirePodsConverge(t *testing.T, scenario string) {
	m := kustomize(t)
	if replicas := *m.agents.Spec.Replicas; replicas != shards {
		t.Fatalf("got %d pods for %d shards", replicas, shards)
	}
	parts, enrolment := splitScenario(t, scenario), t.TempDir()
	mustRun(t, command(t, "planner", "enroll", filepath.Join(parts, "planner.yaml"), "--out", enrolment, "--shards", strconv.Itoa(shards), "--no-agent-files"))
	for name, pattern := range map[string]string{
		"scenario-public": filepath.Join(parts, "planner*"), "planner-credentials": filepath.Join(enrolment, "planner.creds"),
		"scenario-private": filepath.Join(parts, "shard*"), "agent-credentials": filepath.Join(enrolment, "hosts", "*"),
	} {
		files, err := filepath.Glob(pattern)
		check(t, err)
		for _, file := range files {
			m.put(name, filepath.Base(file), readFile(t, file))
		}
	}

	bus := start(t, nil, "embedded-bus", "--listen=127.0.0.1:0", "--config", filepath.Join(enrolment, "bus.conf")).busURL()
	for i := range shards {
		m.startPod(t, m.agents.Spec.Template.Spec, int(m.agents.Spec.Ordinals.Start)+i, bus)
	}
	planner := m.startPod(t, m.planner.Spec.Template.Spec, 0, bus)
	if status := planner.await(`"status": ?"\w+"`); !strings.Contains(status, `"converged"`) {
		t.Errorf("the run ended with %s", status)
	}
	if log := string(readFile(t, planner.log)); strings.Contains(log, "private fields") {
		t.Errorf("the planner was given private data:\n%s", log)
	}
}

// startPod returns once the pod's probes pass.
func (m *manifests) startPod(t *testing.T, pod corev1.PodSpec, index int, bus string) process {
	t.Helper()
	container := pod.Containers[0]
	variables := m.variables(t, container, index)
	if want := fmt.Sprint(":", container.Ports[0].ContainerPort); variables["PUBLICGOOD_METRICS"] != want {
		t.Errorf("%s does not serve its metrics at %s", container.Name, want)
	}
	variables["NATS_URL"] = bus
	var env []string
	for name, value := range variables {
		env = append(env, name+"="+value)
	}

	// A pod's containers share its emptyDir, which each mounts at the same path.
	root := t.TempDir()
	for _, first := range pod.InitContainers {
		args := m.prepare(t, pod, first, index, root)
		mustRun(t, command(t, args[0], args[1:]...))
		check(t, os.RemoveAll(root+first.VolumeMounts[0].MountPath)) // the other shards
	}
	args := m.prepare(t, pod, container, index, root)
	p := start(t, env, args[0], args[1:]...)
	for _, probe := range []*corev1.Probe{container.StartupProbe, container.LivenessProbe, container.ReadinessProbe} {
		if probe == nil || probe.HTTPGet.Port.String() != container.Ports[0].Name {
			t.Fatalf("%s needs all three probes, on its port", container.Name)
		}
		p.get(probe.HTTPGet.Path)
	}
	return p
}

// prepare mounts a container's volumes below root, and returns its command line.
func (m *manifests) prepare(t *testing.T, pod corev1.PodSpec, container corev1.Container, index int, root string) (args []string) {
	t.Helper()
	var references []string
	for name, value := range m.variables(t, container, index) {
		references = append(references, "$("+name+")", value)
	}
	expand := strings.NewReplacer(references...).Replace
	for _, mount := range container.VolumeMounts {
		m.mount(t, pod, mount.Name, expand(mount.SubPathExpr), root+mount.MountPath)
	}
	for _, arg := range slices.Concat(container.Command, container.Args) {
		args = append(args, absolutePath.ReplaceAllString(expand(arg), "${1}"+root+"/"))
	}
	return args
}

var absolutePath = regexp.MustCompile(`(^|=)/`)

func (m *manifests) variables(t *testing.T, container corev1.Container, index int) map[string]string {
	t.Helper()
	variables := map[string]string{}
	for _, source := range container.EnvFrom {
		maps.Copy(variables, m.data[source.ConfigMapRef.Name])
	}
	for _, variable := range container.Env {
		switch from := variable.ValueFrom; {
		case from == nil:
			variables[variable.Name] = variable.Value
		case from.FieldRef.FieldPath == "metadata.labels['"+appsv1.PodIndexLabel+"']":
			variables[variable.Name] = strconv.Itoa(index)
		default:
			t.Fatalf("cannot tell the value of %s", variable.Name)
		}
	}
	return variables
}

// mount writes a volume's files into the folder at path, or the file subPath to path itself.
func (m *manifests) mount(t *testing.T, pod corev1.PodSpec, name, subPath, path string) {
	t.Helper()
	var files map[string]string
	for _, volume := range pod.Volumes {
		if volume.Name == name && volume.Secret != nil {
			files = m.data[volume.Secret.SecretName]
		} else if volume.Name == name && volume.ConfigMap != nil {
			files = m.data[volume.ConfigMap.Name]
		}
	}
	if subPath != "" {
		files = map[string]string{"": files[subPath]}
	}
	for file, contents := range files {
		target := filepath.Join(path, file)
		check(t, os.MkdirAll(filepath.Dir(target), 0o700))
		check(t, os.WriteFile(target, []byte(contents), 0o600))
	}
}
