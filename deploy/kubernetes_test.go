package deploy

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	policyv1 "k8s.io/api/policy/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	security "k8s.io/pod-security-admission/api"
	"k8s.io/pod-security-admission/policy"
	"sigs.k8s.io/json"
	"sigs.k8s.io/kustomize/api/krusty"
	"sigs.k8s.io/kustomize/kyaml/filesys"
)

type manifests struct {
	planner appsv1.Deployment
	budget  policyv1.PodDisruptionBudget
	agents  appsv1.StatefulSet
	service corev1.Service
	data    map[string]map[string]string // of each ConfigMap and Secret
}

// kustomize builds the manifests, and decodes them as strictly as the API server would.
func kustomize(t *testing.T) *manifests {
	t.Helper()
	built, err := krusty.MakeKustomizer(krusty.MakeDefaultOptions()).Run(filesys.MakeFsOnDisk(), "kubernetes")
	check(t, err)

	m := &manifests{data: map[string]map[string]string{}}
	for _, resource := range built.Resources() {
		var configMap corev1.ConfigMap
		kind := resource.GetApiVersion() + " " + resource.GetKind()
		object, known := map[string]any{
			"apps/v1 Deployment": &m.planner, "policy/v1 PodDisruptionBudget": &m.budget,
			"apps/v1 StatefulSet": &m.agents, "v1 Service": &m.service,
			"v1 ConfigMap": &configMap,
		}[kind]
		encoded, err := resource.MarshalJSON()
		if !known || err != nil {
			t.Fatalf("cannot check the %s %s (%v)", kind, resource.GetName(), err)
		}
		if faults, err := json.UnmarshalStrict(encoded, object); err != nil || len(faults) > 0 {
			t.Fatalf("%s %s: %v %v", kind, resource.GetName(), err, faults)
		}

		if configMap.Data != nil {
			m.data[configMap.Name] = configMap.Data
		}
	}
	return m
}

func (m *manifests) put(name, key string, value []byte) {
	if m.data[name] == nil {
		m.data[name] = map[string]string{}
	}
	m.data[name][key] = string(value)
}

func TestPodsAreRestrictedAndSized(t *testing.T) {
	m := kustomize(t)
	admission, err := policy.NewEvaluator(policy.DefaultChecks(), nil)
	check(t, err)
	restricted := security.LevelVersion{Level: security.LevelRestricted, Version: security.LatestVersion()}

	for _, pod := range []corev1.PodTemplateSpec{m.planner.Spec.Template, m.agents.Spec.Template} {
		container := pod.Spec.Containers[0]
		if verdict := policy.AggregateCheckResults(admission.EvaluatePod(restricted, &pod.ObjectMeta, &pod.Spec)); !verdict.Allowed {
			t.Errorf("%s: %s", container.Name, verdict.ForbiddenDetail())
		}
		if requests := container.Resources.Requests; requests.Cpu().IsZero() || requests.Memory().IsZero() {
			t.Errorf("%s must request CPU and memory", container.Name)
		}
	}
}

func TestSelectorsMatchOnlyTheirOwnPods(t *testing.T) {
	m := kustomize(t)
	planner, agents := m.planner.Spec.Template.Labels, m.agents.Spec.Template.Labels
	for name, c := range map[string]struct {
		selector   *metav1.LabelSelector
		own, other labels.Set
	}{
		"Deployment":          {m.planner.Spec.Selector, planner, agents},
		"PodDisruptionBudget": {m.budget.Spec.Selector, planner, agents},
		"StatefulSet":         {m.agents.Spec.Selector, agents, planner},
		"Service":             {&metav1.LabelSelector{MatchLabels: m.service.Spec.Selector}, agents, planner},
	} {
		selector, err := metav1.LabelSelectorAsSelector(c.selector)
		if err != nil || !selector.Matches(c.own) || selector.Matches(c.other) {
			t.Errorf("the %s selects %v (%v), and its pods have %v", name, selector, err, c.own)
		}
	}
}

// Prometheus's usual job for annotated pods copies their labels, with "_" for each "." and "/" in a label's name.
func TestTheAlertForADownProcessSelectsThePods(t *testing.T) {
	m, all := kustomize(t), alerts(t)
	down := all[slices.IndexFunc(all, func(a alert) bool { return a.Alert == "PublicgoodProcessDown" })]
	for _, pod := range []corev1.PodTemplateSpec{m.planner.Spec.Template, m.agents.Spec.Template} {
		selector := fmt.Sprintf("up{app_kubernetes_io_name=%q}", pod.Labels["app.kubernetes.io/name"])
		if !strings.Contains(down.Expr, selector) {
			t.Errorf("the alert does not select %s, the pods of %s", selector, pod.Spec.Containers[0].Name)
		}
	}
}
