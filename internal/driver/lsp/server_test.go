package lsp

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"strings"
	"testing"

	"github.com/sourcegraph/jsonrpc2"

	"github.com/absvet/absvet/internal/driver/report"
	"github.com/absvet/absvet/internal/driver/report/reporttest"
)

// A client keeps the diagnostics that it is sent.
type client chan publishParams

func (c client) Handle(ctx context.Context, conn *jsonrpc2.Conn, req *jsonrpc2.Request) {
	answer(exchange{ctx, conn, req}, func(p publishParams) struct{} { c <- p; return struct{}{} })
}

func TestSession(t *testing.T) {
	r := reporttest.New(t, "a b.go", "\ufeffpackage p\r\n\t😀 = «s[i]» + `\r\n` + «t[j]»\r\n")
	file := r.Findings[0].Pos.File
	ours, theirs := net.Pipe()
	ended := make(chan error)
	go func() {
		ended <- Serve(theirs, theirs, Config{Log: io.Discard, Analyse: func(string) (*report.Report, error) { return r, nil }})
	}()
	published := make(client, 8)
	conn := jsonrpc2.NewConn(t.Context(), jsonrpc2.NewBufferedStream(ours, jsonrpc2.VSCodeObjectCodec{}), published)
	defer conn.Close()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	var p documentParams
	actions := func(line int) (found []codeAction) {
		p.Range = span{position{Line: line}, position{Line: line}}
		must(conn.Call(t.Context(), "textDocument/codeAction", p, &found))
		return found
	}

	if conn.Call(t.Context(), "textDocument/hover", p, nil) == nil {
		t.Error("a request before initialize is answered")
	}
	must(conn.Call(t.Context(), "initialize", initializeParams{}, nil))
	if conn.Call(t.Context(), "textDocument/rename", p, nil) == nil || conn.Call(t.Context(), "textDocument/hover", []int{1}, nil) == nil {
		t.Error("an unknown method or bad parameters are no error")
	}

	text, err := os.ReadFile(file)
	must(err)
	p.Document.URI, p.Document.Text = uriOf(file), strings.TrimPrefix(string(text), byteOrderMark)
	must(conn.Notify(t.Context(), didOpen, p))
	if got := <-published; len(got.Diagnostics) != 2 || got.Diagnostics[0].Range != (span{position{1, 6}, position{1, 10}}) {
		t.Errorf("published %+v", got)
	}
	if got := actions(1); len(got) != 1 || got[0].Edit.Changes[p.Document.URI][0].Text != "\t//absvet:ignore bounds TODO: say why\r\n" {
		t.Errorf("actions = %+v", got)
	}
	if got := actions(2); len(got) != 0 {
		t.Errorf("a directive is offered inside a raw string: %+v", got)
	}

	p.Changes = []contentChange{{strings.Replace(p.Document.Text, "s[i]", "s[0]", 1)}}
	must(conn.Notify(t.Context(), didChange, p))
	if got := actions(1); len(got) != 0 {
		t.Errorf("an edited line has actions: %+v", got)
	}
	must(conn.Notify(t.Context(), didClose, p))
	if got := <-published; len(got.Diagnostics) != 0 {
		t.Errorf("a closed file keeps %+v", got)
	}

	must(conn.Notify(t.Context(), "exit", nil))
	if err := <-ended; !errors.Is(err, ErrAbandoned) {
		t.Errorf("an exit with no shutdown gives %v", err)
	}
}
