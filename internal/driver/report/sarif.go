package report

import (
	"cmp"
	"fmt"
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/engine/check"
	"github.com/absvet/absvet/internal/verdict"
)

const sourceRoot = "%SRCROOT%"

// MaxSARIFResults is the most that GitHub takes in one run. It refuses a longer log whole.
const MaxSARIFResults = 25_000

// SARIFOverflow says what a log leaves out of a report with more findings than that.
func (r *Report) SARIFOverflow() string {
	return fmt.Sprintf("the SARIF log has only the %s strongest of %s, since GitHub takes no more", grouped(MaxSARIFResults), Count(len(r.Findings), "finding"))
}

// WriteSARIF writes the findings as a SARIF 2.1.0 log, with each trace as a code flow.
func (r *Report) WriteSARIF(w io.Writer) error {
	s := sarifWriter{r, r.repository(), map[string][]string{}}
	checks := append(slices.Clip(r.Checks),
		Check{check.Ignore, "reports //absvet:ignore directives that name no check or silence nothing", "Correct or remove the directive."},
		Check{check.Fault, "reports functions that absvet failed to analyse", "This is a defect of absvet. Nothing in the function is proved."})
	run := sarifRun{
		Invocations: []sarifInvocation{{Successful: !r.Incomplete}},
		BaseIDs:     map[string]sarifArtifact{sourceRoot: {URI: strings.TrimSuffix(fileURI(s.root), "/") + "/"}},
		ColumnKind:  "utf16CodeUnits",
		Results:     []sarifResult{},
	}
	run.Tool.Driver = sarifDriver{Name: "absvet", Version: r.Version}
	for _, c := range checks {
		run.Tool.Driver.Rules = append(run.Tool.Driver.Rules, sarifRule{
			ID: c.Name, Name: c.Name, Summary: sarifText(c.Summary), Description: sarifText(description(c)), Help: sarifText(c.Help),
		})
	}
	notes := &run.Invocations[0].Notifications
	for _, text := range r.Errors {
		*notes = append(*notes, sarifNotification{"error", sarifText(text)})
	}
	findings := r.Findings
	if len(findings) > MaxSARIFResults {
		*notes = append(*notes, sarifNotification{"warning", sarifText(r.SARIFOverflow())})
		findings = slices.SortedStableFunc(slices.Values(findings), func(a, b Finding) int { return cmp.Compare(b.Level, a.Level) })[:MaxSARIFResults]
	}
	for i := range findings {
		result := s.result(&findings[i])
		result.RuleIndex = slices.IndexFunc(checks, func(c Check) bool { return c.Name == result.RuleID })
		run.Results = append(run.Results, result)
	}
	return WriteIndented(w, sarifLog{"https://json.schemastore.org/sarif-2.1.0.json", "2.1.0", []sarifRun{run}})
}

type sarifWriter struct {
	*Report
	root   string
	hashes map[string][]string // by file
}

// description returns the prose that opens the help of a check, within GitHub's limit of 1,024 characters.
func description(c Check) string {
	prose, _, _ := strings.Cut(c.Help, "\n\n\t")
	text := c.Name + " " + c.Summary + "."
	for paragraph := range strings.SplitSeq(prose, "\n\n") {
		paragraph = strings.Join(strings.Fields(paragraph), " ")
		if !strings.HasPrefix(paragraph, c.Summary) && strings.HasSuffix(paragraph, ".") && len(text)+len(paragraph) < 1000 {
			text += " " + paragraph
		}
	}
	return text
}

// lineHash returns the fingerprint by which GitHub follows an alert from commit to commit.
func (s sarifWriter) lineHash(f *Finding) string {
	hashes, ok := s.hashes[f.Pos.File]
	if !ok {
		hashes = lineHashes(f.Pos.File)
		s.hashes[f.Pos.File] = hashes
	}
	if f.Pos.Line < 1 || f.Pos.Line > len(hashes) {
		return f.Fingerprint
	}
	return hashes[f.Pos.Line-1]
}

func (s sarifWriter) result(f *Finding) sarifResult {
	at := s.location(f.Pos)
	if f.End != f.Pos && f.End.File == f.Pos.File {
		at.Physical.Region.EndLine, at.Physical.Region.EndColumn = f.End.Line, s.Column16(f.End)
	}
	result := sarifResult{
		RuleID:       f.Check,
		Level:        "error",
		Message:      sarifText(f.Message),
		Locations:    []sarifLocation{at},
		Fingerprints: map[string]string{"absvet/v1": f.Fingerprint, "primaryLocationLineHash": s.lineHash(f)},
		Properties:   sarifProperties{f.Level.String(), f.Evidence, nil},
	}
	if w := f.Witness; w != nil {
		// Viewers show the message, and few show properties.
		result.Message = sarifText(f.Message + "\n" + strings.Join(f.WitnessLines(), "\n"))
		result.Properties.Witness = &sarifWitness{w.Class, w.Call, append([]string{}, w.Assumes...)}
	}
	switch f.Level {
	case verdict.Possible:
		result.Level = "warning"
	case verdict.Unproven:
		result.Level = "note"
	}
	if len(f.Trace) > 0 {
		var flow sarifThreadFlow
		for _, step := range append(slices.Clip(f.Trace), Step{f.Pos, f.Message}) {
			at := s.location(step.Pos)
			at.Message = new(sarifText(step.Text))
			flow.Locations = append(flow.Locations, sarifFlowStep{at})
		}
		result.CodeFlows = []sarifCodeFlow{{[]sarifThreadFlow{flow}}}
	}
	return result
}

func (s sarifWriter) location(p Position) (at sarifLocation) {
	at.Physical.Artifact = sarifArtifact{URI: fileURI(p.File)}
	if name, inside := below(s.root, p.File); inside {
		at.Physical.Artifact = sarifArtifact{URI: (&url.URL{Path: name}).String(), BaseID: sourceRoot}
	}
	at.Physical.Region = sarifRegion{StartLine: max(p.Line, 1), StartColumn: s.Column16(p)}
	return at
}

func fileURI(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

// sarifText escapes what SARIF would read as a placeholder, {0}, or as a link, [text](target).
func sarifText(text string) sarifMessage {
	text = strings.NewReplacer("{", "{{", "}", "}}").Replace(text)
	if strings.Contains(text, "](") {
		text = strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`).Replace(text)
	}
	return sarifMessage{text}
}

// The part of SARIF's object model that absvet writes.
type (
	sarifLog struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}
	sarifRun struct {
		Tool struct {
			Driver sarifDriver `json:"driver"`
		} `json:"tool"`
		Invocations []sarifInvocation        `json:"invocations"`
		BaseIDs     map[string]sarifArtifact `json:"originalUriBaseIds"`
		ColumnKind  string                   `json:"columnKind"`
		Results     []sarifResult            `json:"results"`
	}
	sarifDriver struct {
		Name    string      `json:"name"`
		Version string      `json:"version"`
		Rules   []sarifRule `json:"rules"`
	}
	sarifRule struct {
		ID          string       `json:"id"`
		Name        string       `json:"name"`
		Summary     sarifMessage `json:"shortDescription"`
		Description sarifMessage `json:"fullDescription"`
		Help        sarifMessage `json:"help"`
	}
	sarifInvocation struct {
		Successful    bool                `json:"executionSuccessful"`
		Notifications []sarifNotification `json:"toolExecutionNotifications,omitempty"`
	}
	sarifNotification struct {
		Level   string       `json:"level"`
		Message sarifMessage `json:"message"`
	}
	sarifResult struct {
		RuleID       string            `json:"ruleId"`
		RuleIndex    int               `json:"ruleIndex"`
		Level        string            `json:"level"`
		Message      sarifMessage      `json:"message"`
		Locations    []sarifLocation   `json:"locations"`
		CodeFlows    []sarifCodeFlow   `json:"codeFlows,omitempty"`
		Fingerprints map[string]string `json:"partialFingerprints"`
		Properties   sarifProperties   `json:"properties"`
	}
	sarifProperties struct {
		Level    string        `json:"level"`
		Evidence string        `json:"evidence,omitempty"`
		Witness  *sarifWitness `json:"witness,omitempty"`
	}
	sarifWitness struct {
		Class   verdict.Class `json:"class"`
		Call    string        `json:"call"`
		Assumes []string      `json:"assumes"`
	}
	sarifMessage struct {
		Text string `json:"text"`
	}
	sarifCodeFlow struct {
		ThreadFlows []sarifThreadFlow `json:"threadFlows"`
	}
	sarifThreadFlow struct {
		Locations []sarifFlowStep `json:"locations"`
	}
	sarifFlowStep struct {
		Location sarifLocation `json:"location"`
	}
	sarifLocation struct {
		Physical struct {
			Artifact sarifArtifact `json:"artifactLocation"`
			Region   sarifRegion   `json:"region"`
		} `json:"physicalLocation"`
		Message *sarifMessage `json:"message,omitempty"`
	}
	sarifArtifact struct {
		URI    string `json:"uri"`
		BaseID string `json:"uriBaseId,omitempty"`
	}
	sarifRegion struct {
		StartLine   int `json:"startLine"`
		StartColumn int `json:"startColumn"`
		EndLine     int `json:"endLine,omitempty"`
		EndColumn   int `json:"endColumn,omitempty"`
	}
)
