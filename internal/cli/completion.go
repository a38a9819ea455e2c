package cli

import (
	"io"
	"slices"
	"strings"
	"text/template"

	"github.com/alecthomas/kong"
)

// completion is what a shell needs to know of a program, or of one of its commands.
type completion struct {
	Name, Help string
	Flags      []flagCompletion
	Words      []string     // the choices for its first argument; without any, the shell offers files
	Commands   []completion // of a program
}

type flagCompletion struct {
	Name, Help string
	TakesValue bool
	Words      []string // the choices for its value; without any, the shell offers files
}

// WriteCompletion writes the script with which bash, zsh or fish completes a program that has commands. The choices for
// a value come from its enum tag. Or its tag `suggests:"NAME"` picks one of the lists, whose words have commas between them.
func WriteCompletion(w io.Writer, shell string, program *kong.Application, lists map[string]string) error {
	choices := func(value *kong.Value) []string {
		return strings.FieldsFunc(value.Enum+","+lists[value.Tag.Get("suggests")], func(r rune) bool { return r == ',' || r == ' ' })
	}
	describe := func(node *kong.Node) completion {
		c := completion{Name: node.Name, Help: node.Help}
		for _, flag := range slices.Concat(node.AllFlags(true)...) {
			c.Flags = append(c.Flags, flagCompletion{flag.Name, flag.Help, !flag.IsBool(), choices(flag.Value)})
		}
		if len(node.Positional) > 0 {
			c.Words = choices(node.Positional[0])
		}
		return c
	}
	root := describe(program.Node)
	for _, command := range program.Children {
		root.Commands, root.Words = append(root.Commands, describe(command)), append(root.Words, command.Name)
	}
	return completionScripts.ExecuteTemplate(w, shell, root)
}

var completionScripts = template.Must(template.New("").Funcs(template.FuncMap{
	"words":     func(words []string) string { return strings.Join(words, " ") },
	"fishQuote": func(s string) string { return "'" + strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(s) + "'" },
}).Parse(`
{{- define "bash" -}}
_{{.Name}}_complete() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]} command= flags choices
  [[ $COMP_CWORD -gt 1 ]] && command=${COMP_WORDS[1]}
  # Bash takes the = of --flag=value for a word of its own.
  [[ $previous == "=" ]] && previous=${COMP_WORDS[COMP_CWORD-2]}
  [[ $current == "=" ]] && current=
  case $command in
{{- range .Commands}}
    {{.Name}}){{template "bash command" .}}
{{- end}}
    *){{template "bash command" .}}
  esac
  [[ $current == -* ]] && choices=$flags
  COMPREPLY=($(compgen -W "$choices" -- "$current"))
}
complete -o default -F _{{.Name}}_complete {{.Name}}
{{end}}

{{- define "bash command"}}
      flags='{{range .Flags}}--{{.Name}} {{end}}'
      case $previous in
{{- range .Flags}}{{if .TakesValue}}
        --{{.Name}}) choices='{{words .Words}}' ;;
{{- end}}{{end}}
        *) choices='{{words .Words}}' ;;
      esac ;;
{{- end}}

{{- define "zsh" -}}
(( $+functions[compdef] )) || { autoload -U compinit && compinit }
autoload -U bashcompinit && bashcompinit
{{template "bash" .}}
{{- end}}

{{- define "fish"}}{{$program := .Name}}
{{- range .Commands}}{{$here := printf "complete -c %s -n '__fish_seen_subcommand_from %s'" $program .Name -}}
complete -c {{$program}} -n __fish_use_subcommand -f -a {{.Name}} -d {{fishQuote .Help}}
{{if .Words}}{{$here}} -f -a '{{words .Words}}'
{{end}}
{{- range .Flags -}}
{{$here}} -l {{.Name}}{{if .Words}} -x -a '{{words .Words}}'{{else if .TakesValue}} -r{{end}} -d {{fishQuote .Help}}
{{end}}{{end}}{{end}}`))
