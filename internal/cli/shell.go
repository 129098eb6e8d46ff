package cli

var shellCommand = command{args: "[DIR]", summary: "a teaching SQL database", run: runShell}

func runShell(c *call) error {
	_, err := c.parse(0, 1)
	return err
}
