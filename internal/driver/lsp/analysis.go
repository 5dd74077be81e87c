package lsp

import (
	"context"
	"os"
	"path/filepath"
	"slices"

	"github.com/sourcegraph/jsonrpc2"

	"github.com/absvet/absvet/internal/driver/report"
)

// A result is the last analysis of a folder.
type result struct {
	*report.Report
	sources   map[string][]string // the Go files of the folder as they were analysed
	problems  map[string]string   // for a file that was not analysed, the reason
	published []string            // the files that have diagnostics
}

// enqueue puts a file at the head of the queue.
func (s *server) enqueue(file string) {
	s.queue = slices.Insert(slices.DeleteFunc(s.queue, func(f string) bool { return f == file }), 0, file)
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

// dequeue returns the files in the queue that share the folder of the first.
func (s *server) dequeue() (files []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.queue = slices.DeleteFunc(s.queue, func(f string) bool {
		same := files == nil || filepath.Dir(f) == filepath.Dir(files[0])
		if same {
			files = append(files, f)
		}
		return same
	})
	return files
}

// work analyses what is in the queue, until ctx ends.
func (s *server) work(ctx context.Context, conn *jsonrpc2.Conn) {
	for ctx.Err() == nil {
		files := s.dequeue()
		if files == nil {
			select {
			case <-s.wake:
			case <-ctx.Done():
			}
			continue
		}
		dir := filepath.Dir(files[0])
		res := s.analyse(files)
		s.mu.Lock()
		// After another save the result may be of either text.
		if outdated := slices.ContainsFunc(s.queue, func(f string) bool { return filepath.Dir(f) == dir }); !outdated && s.openIn(dir) != nil {
			s.publish(ctx, conn, dir, res)
		}
		s.mu.Unlock()
	}
}

// analyse runs on the package of some files in one folder. Build constraints may exclude the first of them.
func (s *server) analyse(files []string) *result {
	res := &result{Report: new(report.Report), sources: map[string][]string{}, problems: map[string]string{}}
	dir := filepath.Dir(files[0])
	entries, _ := os.ReadDir(dir) // the analysis will say what is wrong
	for _, e := range entries {
		if file := filepath.Join(dir, e.Name()); filepath.Ext(file) == ".go" {
			text, _ := os.ReadFile(file)
			res.sources[file] = splitLines(string(text))
		}
	}
	s.mu.Lock()
	files = append(files, s.openIn(dir)...)
	s.mu.Unlock()
	for _, file := range files {
		if res.problems[file] != "" {
			continue
		}
		r, err := s.Analyse(file)
		if err != nil {
			res.problems[file] = err.Error()
			continue
		}
		res.Report = r
		for _, p := range r.Packages {
			for _, name := range p.Ignored {
				if file := filepath.Join(dir, name); slices.Contains(files, file) {
					res.problems[file] = "excluded by build constraints"
				}
			}
		}
		if r.Incomplete {
			res.problems[file] = append(slices.Clip(r.Errors), "the go command failed")[0]
		}
		break
	}
	return res
}
