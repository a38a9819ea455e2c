package deploy

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/compose-spec/compose-go/v2/cli"
	"github.com/compose-spec/compose-go/v2/types"
	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

const (
	composeFile = "../docker-compose.yml"
	watchFile   = "../docker-compose.watch.yml"
)

// loadCompose reads the file with Compose's own library, and no variable set.
func loadCompose(t *testing.T, file string) *types.Project {
	t.Helper()
	options, err := cli.NewProjectOptions([]string{file}, cli.WithName("publicgood"))
	check(t, err)
	project, err := options.LoadProject(t.Context())
	check(t, err)
	return project
}

func TestComposeServicesAreProbedAndPrivate(t *testing.T) {
	for _, file := range []string{composeFile, watchFile} {
		t.Run(filepath.Base(file), func(t *testing.T) { requireProbedAndPrivate(t, loadCompose(t, file)) })
	}
}

func requireProbedAndPrivate(t *testing.T, project *types.Project) {
	for name, service := range project.Services {
		if service.HealthCheck == nil && name != "enroll" {
			t.Errorf("%s has no health check", name)
		}
		if len(service.CapAdd) > 0 || service.Privileged {
			t.Errorf("%s is privileged, or adds the capabilities %v", name, service.CapAdd)
		}
		for _, port := range service.Ports {
			if port.HostIP != "127.0.0.1" {
				t.Errorf("%s publishes port %d beyond loopback", name, port.Target)
			}
		}
		listensOnLoopback := slices.Contains(service.Command, "--web.listen-address=127.0.0.1:9090") || variable(service, "GF_SERVER_HTTP_ADDR") == "127.0.0.1"
		if service.NetworkMode == "host" && !listensOnLoopback {
			t.Errorf("%s shares the machine's network, and listens beyond loopback", name)
		}
		for _, volume := range service.Volumes {
			if strings.HasPrefix(volume.Target, "/mnt/") && service.NetworkMode != "none" {
				t.Errorf("%s has both the user's files and a network", name)
			}
			if _, err := os.Stat(volume.Source); volume.Type == types.VolumeTypeBind && (err != nil || !volume.ReadOnly) {
				t.Errorf("%s mounts %s, which must exist and be read-only", name, volume.Source)
			}
			if volume.Type == types.VolumeTypeBind && !strings.HasPrefix(volume.Source, project.WorkingDir) {
				t.Errorf("%s mounts %s, which is outside the repository", name, volume.Source)
			}
		}
	}
}

func variable(service types.ServiceConfig, name string) string {
	if value := service.Environment[name]; value != nil {
		return *value
	}
	return "unset"
}

func TestPrometheusScrapesEveryCommand(t *testing.T) {
	var config struct {
		Jobs []struct {
			Groups []struct{ Targets []string } `json:"static_configs"`
		} `json:"scrape_configs"`
	}
	readYAML(t, "prometheus/prometheus.yml", &config)
	var scraped, want []string
	for _, job := range config.Jobs {
		scraped = append(scraped, job.Groups[0].Targets...)
	}
	for name, service := range loadCompose(t, composeFile).Services {
		if service.HealthCheck != nil && slices.Contains(service.HealthCheck.Test, "planner") {
			want = append(want, name+":9100")
		}
	}
	if diff := cmp.Diff(want, scraped, cmpopts.SortSlices(strings.Compare)); diff != "" {
		t.Errorf("-services +targets:\n%s", diff)
	}
}

func TestGrafanaDownloadsNothing(t *testing.T) {
	for _, file := range []string{composeFile, watchFile} {
		grafana := loadCompose(t, file).Services["grafana"]
		for name, want := range map[string]string{
			"GF_PLUGINS_PREINSTALL_DISABLED":        "true",
			"GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES": "false",
			"GF_ANALYTICS_CHECK_FOR_UPDATES":        "false",
		} {
			if got := variable(grafana, name); got != want {
				t.Errorf("%s: %s is %s, want %s", file, name, got, want)
			}
		}
	}
}

// No test starts Grafana, so this one follows the paths that it would.
func TestGrafanaFindsItsDataSourceAndDashboard(t *testing.T) {
	t.Run("in the cluster", func(t *testing.T) {
		requireProvisioned(t, loadCompose(t, composeFile), "prometheus/prometheus.yml", "http://prometheus:9090")
	})
	t.Run("beside a simulation", func(t *testing.T) {
		requireProvisioned(t, loadCompose(t, watchFile), "prometheus/watch.yml", "http://127.0.0.1:9090")
	})
}

func requireProvisioned(t *testing.T, project *types.Project, prometheusConfig, prometheusURL string) {
	grafana := project.Services["grafana"]
	onHost := func(path string) string {
		for _, volume := range grafana.Volumes {
			if rest, mounted := strings.CutPrefix(path, volume.Target); mounted {
				return volume.Source + rest
			}
		}
		t.Fatalf("grafana does not mount %s", path)
		return ""
	}

	var provisioned struct {
		Providers   []struct{ Options struct{ Path string } }
		Datasources []struct {
			URL      string
			JSONData struct{ TimeInterval string }
		}
	}
	readYAML(t, onHost("/etc/grafana/provisioning/dashboards/publicgood.yaml"), &provisioned)
	readYAML(t, onHost("/etc/grafana/provisioning/datasources/prometheus.yaml"), &provisioned)

	home := *grafana.Environment["GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH"]
	readFile(t, onHost(home))
	if folder := provisioned.Providers[0].Options.Path; filepath.ToSlash(filepath.Dir(home)) != folder {
		t.Errorf("the home dashboard %s is not in the provisioned folder %s", home, folder)
	}

	var config struct{ Global map[string]string }
	readYAML(t, prometheusConfig, &config)
	source := provisioned.Datasources[0]
	if interval := config.Global["scrape_interval"]; source.JSONData.TimeInterval != interval {
		t.Errorf("the data source's timeInterval is %q, want the scrape interval %q", source.JSONData.TimeInterval, interval)
	}
	reaches := slices.ContainsFunc(grafana.NetworksByPriority(), func(network string) bool {
		_, shared := project.Services["prometheus"].Networks[network]
		return shared
	})
	reaches = reaches || grafana.NetworkMode == "host" && project.Services["prometheus"].NetworkMode == "host"
	url := os.Expand(source.URL, func(name string) string { return variable(grafana, name) })
	if !reaches || url != prometheusURL {
		t.Errorf("grafana cannot reach Prometheus at %s", url)
	}
	if variable(grafana, "http_proxy")+variable(grafana, "HTTP_PROXY") != "" {
		t.Error("grafana would reach Prometheus through the user's proxy")
	}
}
