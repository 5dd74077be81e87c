package lsp

import (
	"net/url"
	"path/filepath"
	"strings"
)

// A uri names a document.
type uri string

func uriOf(file string) uri {
	return uri((&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(file), "/")}).String())
}

// file returns the name of a Go file on disk, or "" if u is anything else.
func (u uri) file() string {
	parsed, err := url.Parse(string(u))
	if err != nil || parsed.Scheme != "file" || !strings.HasSuffix(parsed.Path, ".go") {
		return ""
	}
	name := filepath.FromSlash(parsed.Path)
	if filepath.VolumeName(name[1:]) != "" {
		name = name[1:] // /C:/src
	}
	return filepath.Clean(name)
}

// The severities of a diagnostic.
const (
	severityError = 1 + iota
	severityWarning
	severityInformation
	severityHint
)

// The part of the protocol's object model that absvet uses. Lines count from 0, and columns count UTF-16 code units from 0.
type (
	position struct {
		Line      int `json:"line"`
		Character int `json:"character"`
	}
	span struct {
		Start position `json:"start"`
		End   position `json:"end"`
	}
	location struct {
		URI   uri  `json:"uri"`
		Range span `json:"range"`
	}

	initializeParams struct {
		Capabilities struct {
			Workspace struct {
				WorkspaceEdit struct {
					ResourceOperations []string `json:"resourceOperations"`
				} `json:"workspaceEdit"`
			} `json:"workspace"`
		} `json:"capabilities"`
	}
	initializeResult struct {
		Capabilities capabilities `json:"capabilities"`
		ServerInfo   serverInfo   `json:"serverInfo"`
	}
	capabilities struct {
		Sync       syncOptions `json:"textDocumentSync"`
		Hover      bool        `json:"hoverProvider"`
		CodeAction bool        `json:"codeActionProvider"`
	}
	syncOptions struct {
		OpenClose bool     `json:"openClose"`
		Change    int      `json:"change"` // 1 is the whole text each time
		Save      struct{} `json:"save"`
	}
	serverInfo struct {
		Name    string `json:"name"`
		Version string `json:"version"`
	}

	// documentParams has the fields of every message about one document.
	documentParams struct {
		Document struct {
			URI  uri    `json:"uri"`
			Text string `json:"text"`
		} `json:"textDocument"`
		Changes  []contentChange `json:"contentChanges"`
		Position position        `json:"position"`
		Range    span            `json:"range"`
		Context  struct {
			Only []string `json:"only"`
		} `json:"context"`
	}
	contentChange struct {
		Text string `json:"text"`
	}

	publishParams struct {
		URI         uri          `json:"uri"`
		Diagnostics []diagnostic `json:"diagnostics"`
	}
	diagnostic struct {
		Range    span      `json:"range"`
		Severity int       `json:"severity"`
		Code     string    `json:"code,omitempty"`
		Source   string    `json:"source"`
		Message  string    `json:"message"`
		Related  []related `json:"relatedInformation,omitempty"`
	}
	related struct {
		Location location `json:"location"`
		Message  string   `json:"message"`
	}

	hover struct {
		Contents markup `json:"contents"`
		Range    span   `json:"range"`
	}
	markup struct {
		Kind  string `json:"kind"`
		Value string `json:"value"`
	}

	codeAction struct {
		Title       string        `json:"title"`
		Kind        string        `json:"kind"`
		Diagnostics []diagnostic  `json:"diagnostics"`
		Preferred   bool          `json:"isPreferred,omitempty"`
		Edit        workspaceEdit `json:"edit"`
	}
	workspaceEdit struct {
		Changes         map[uri][]textEdit `json:"changes,omitempty"`
		DocumentChanges []documentChange   `json:"documentChanges,omitempty"`
	}
	// A documentChange either creates the file URI, or makes Edits in Document.
	documentChange struct {
		Kind     string      `json:"kind,omitempty"`
		URI      uri         `json:"uri,omitempty"`
		Document *documentID `json:"textDocument,omitempty"`
		Edits    []textEdit  `json:"edits,omitempty"`
	}
	documentID struct {
		URI     uri  `json:"uri"`
		Version *int `json:"version"`
	}
	textEdit struct {
		Range span   `json:"range"`
		Text  string `json:"newText"`
	}
)

func (p position) before(q position) bool {
	return p.Line < q.Line || p.Line == q.Line && p.Character < q.Character
}
