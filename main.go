// Ariesdb is a teaching SQL database whose log can be read and whose recovery
// can be watched. Run it with --help, or see README.md.
package main

import (
	"os"

	"ariesdb/internal/cli"
)

func main() {
	os.Exit(cli.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
