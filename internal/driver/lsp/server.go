// Package lsp is absvet's language server.
//
// It analyses the files on disk, a package at a time, when one is opened or saved.
// Between saves it only follows the text, so that its answers fit what the editor shows.
package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"log"
	"path/filepath"
	"slices"
	"sync"

	"github.com/sourcegraph/jsonrpc2"

	"github.com/absvet/absvet/internal/driver/report"
)

// A Config says what a server runs.
type Config struct {
	Version string
	// Analyse returns the findings and the operations of the package that holds a file. One call runs at a time.
	Analyse func(file string) (*report.Report, error)
	Log     io.Writer
}

type server struct {
	Config
	wake chan struct{} // has an element if the queue may have one

	mu                    sync.Mutex
	initialized, shutDown bool
	createsFiles          bool                 // the client can
	documents             map[string]*document // the open ones, by file name
	results               map[string]*result   // by folder
	queue                 []string             // files whose packages wait to be analysed
}

// ErrAbandoned is the end of a session for which the protocol wants exit code 1.
var ErrAbandoned = errors.New("the editor left without a shutdown request")

// Serve talks to one client until that says exit or goes away.
func Serve(in io.Reader, out io.Writer, config Config) error {
	s := &server{Config: config, wake: make(chan struct{}, 1), documents: map[string]*document{}, results: map[string]*result{}}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	stream := jsonrpc2.NewBufferedStream(pipes{in, out}, jsonrpc2.VSCodeObjectCodec{})
	conn := jsonrpc2.NewConn(ctx, stream, s, jsonrpc2.SetLogger(log.New(config.Log, "absvet: ", 0)))
	go s.work(ctx, conn)
	<-conn.DisconnectNotify()
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.shutDown {
		return ErrAbandoned
	}
	return nil
}

type pipes struct {
	io.Reader
	io.Writer
}

func (pipes) Close() error { return nil }

// An exchange is one message from the client.
type exchange struct {
	ctx  context.Context
	conn *jsonrpc2.Conn
	*jsonrpc2.Request
}

// Handle answers a message. None waits for an analysis.
func (s *server) Handle(ctx context.Context, conn *jsonrpc2.Conn, req *jsonrpc2.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	x := exchange{ctx, conn, req}
	const notInitialized = -32002
	switch {
	case req.Method == "exit":
		_ = conn.Close() // it may be closed already
	case req.Method == "initialize":
		answer(x, s.initialize)
	case !s.initialized:
		x.refuse(notInitialized, "initialize must come first")
	case s.shutDown:
		x.refuse(jsonrpc2.CodeInvalidRequest, "the server has shut down")
	case req.Method == "shutdown":
		answer(x, func(struct{}) *struct{} { s.shutDown = true; return nil })
	case req.Method == "textDocument/hover":
		answer(x, s.hover)
	case req.Method == "textDocument/codeAction":
		answer(x, s.codeActions)
	case slices.Contains([]string{didOpen, didChange, didSave, didClose}, req.Method):
		answer(x, func(p documentParams) *struct{} { s.follow(x, p); return nil })
	default:
		x.refuse(jsonrpc2.CodeMethodNotFound, "absvet does not serve "+req.Method)
	}
}

// answer calls handle with the parameters of a message, and sends the result if the client wants one.
// A failure to send ends the connection, which Serve notices.
func answer[P, R any](x exchange, handle func(P) R) {
	var params P
	if x.Params != nil {
		if err := json.Unmarshal(*x.Params, &params); err != nil {
			x.refuse(jsonrpc2.CodeInvalidParams, err.Error())
			return
		}
	}
	if result := handle(params); !x.Notif {
		_ = x.conn.Reply(x.ctx, x.ID, result)
	}
}

func (x exchange) refuse(code int64, message string) {
	if !x.Notif {
		_ = x.conn.ReplyWithError(x.ctx, x.ID, &jsonrpc2.Error{Code: code, Message: message})
	}
}

func (s *server) initialize(p initializeParams) initializeResult {
	s.initialized = true
	s.createsFiles = slices.Contains(p.Capabilities.Workspace.WorkspaceEdit.ResourceOperations, "create")
	return initializeResult{
		capabilities{Sync: syncOptions{OpenClose: true, Change: 1}, Hover: true, CodeAction: true},
		serverInfo{"absvet", s.Version},
	}
}

const (
	didOpen   = "textDocument/didOpen"
	didChange = "textDocument/didChange"
	didSave   = "textDocument/didSave"
	didClose  = "textDocument/didClose"
)

// follow keeps up with what the editor does to a document.
func (s *server) follow(x exchange, p documentParams) {
	file := p.Document.URI.file()
	switch doc := s.documents[file]; {
	case file == "":
	case x.Method == didOpen:
		s.documents[file] = &document{p.Document.URI, splitLines(p.Document.Text)}
		s.enqueue(file)
	case x.Method == didChange && doc != nil && len(p.Changes) > 0:
		doc.lines = splitLines(p.Changes[len(p.Changes)-1].Text)
	case x.Method == didSave:
		// Any open package may import this one. Those that do not come from the cache.
		for open := range s.documents {
			s.enqueue(open)
		}
		s.enqueue(file)
	case x.Method == didClose && doc != nil:
		dir := filepath.Dir(file)
		if len(s.openIn(dir)) == 1 { // nothing would keep its diagnostics up to date
			s.publish(x.ctx, x.conn, dir, nil)
		}
		delete(s.documents, file)
	}
}

// openIn returns the open files of a folder.
func (s *server) openIn(dir string) (files []string) {
	for file := range s.documents {
		if filepath.Dir(file) == dir {
			files = append(files, file)
		}
	}
	return files
}
