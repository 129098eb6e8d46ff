package repl

import (
	"ariesdb/internal/session"
	"ariesdb/internal/txn"
)

func (s *Shell) withProgress(opts txn.Options) txn.Options { return opts }

func (s *Shell) opened(r *session.Restart) {
	for _, text := range r.Notices {
		s.notice(text)
	}
}

func (c *client) restarted(r *session.Restart, asked, explain bool) {}
