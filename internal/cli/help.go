package cli

import (
	"fmt"
	"strings"
)

// helpWidth is the column at which descriptions of flags wrap.
const helpWidth = 80

// title returns the words that start the command, such as "ariesdb log".
func (c *call) title() string { return strings.TrimSpace("ariesdb " + c.command.name) }

func (c *call) usage() string { return strings.TrimSpace(c.title() + " [flags] " + c.command.args) }

func (c *call) help() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s: %s\n\nUsage: %s\n", c.title(), c.command.summary, c.usage())
	if about := strings.TrimSpace(c.command.about); about != "" {
		fmt.Fprintf(&b, "\n%s\n", about)
	}
	fmt.Fprintf(&b, "\nFlags:\n%s", c.flags.FlagUsagesWrapped(helpWidth))
	if c.command.name == "" {
		b.WriteString("\nCommands (each has --help):\n")
		for _, name := range commandNames() {
			fmt.Fprintf(&b, "  ariesdb %-9s %s\n", name, commands[name].summary)
		}
	}
	return b.String()
}
