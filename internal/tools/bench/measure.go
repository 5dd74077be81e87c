//go:build unix

package main

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

// The programs that are measured, the peers at the versions in this module's go.mod.
const (
	absvet      = "github.com/absvet/absvet/cmd/absvet"
	nilness     = "golang.org/x/tools/go/analysis/passes/nilness/cmd/nilness"
	staticcheck = "honnef.co/go/tools/cmd/staticcheck"
	nilaway     = "go.uber.org/nilaway/cmd/nilaway"
)

type bench struct {
	dir, scratch string
	packages     []string
	gogc         string // for every tool, if set
	quick        bool   // leave out the slow peers
}

// A cost is what a command and all its descendants used and printed.
type cost struct {
	wall, cpu      time.Duration
	largestMB      int64
	stdout, stderr []byte
}

func (b *bench) must(err error) {
	if err != nil {
		os.RemoveAll(b.scratch)
		log.Fatal(err)
	}
}

func (b *bench) describe() string {
	text := fmt.Sprintf("%s on %s/%s, %d cores", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	if len(b.packages) > 0 {
		text = strings.Join(b.packages, " ") + " with tests; " + text
	}
	if b.gogc != "" {
		text += "; GOGC=" + b.gogc
	}
	return text + "\n"
}

// warm fills the build cache, so that no tool pays for the compiler.
func (b *bench) warm() { b.run(nil, b.on("go", "list", "-export", "-deps", "-test")...) }

// on returns a command line that ends with the packages.
func (b *bench) on(args ...string) []string { return slices.Concat(args, b.packages) }

// fresh builds a program. go vet keys its cache on a tool's bytes, so with random ones appended it starts cold.
func (b *bench) fresh(pkg string) string {
	exe := filepath.Join(b.scratch, path.Base(pkg))
	os.Remove(exe) // or go build would find it up to date
	build := exec.Command("go", "build", "-o", exe, pkg)
	if build.Stderr = os.Stderr; pkg == absvet {
		build.Dir = filepath.Join("..", "..") // its own module, since this one lacks some of what it imports
	}
	b.must(build.Run())
	// It is not read, since the largest process would then be at least as large as this one had been.
	f, err := os.OpenFile(exe, os.O_WRONLY|os.O_APPEND, 0)
	b.must(err)
	_, err = f.WriteString(rand.Text())
	b.must(errors.Join(err, f.Close()))
	return exe
}

var (
	findingLine = regexp.MustCompile(`(?m)^\S+\.go:\d+:\d+: [^\t]`)
	crashLine   = regexp.MustCompile(`(?m)^(panic: |fatal error: )`)
)

// run measures a command. It may exit with 1 if it has findings; any other failure ends the benchmark.
func (b *bench) run(env []string, args ...string) cost {
	var stdout, stderr bytes.Buffer
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = b.dir, &stdout, &stderr
	cmd.Env = append(cmd.Environ(), env...)
	if b.gogc != "" {
		cmd.Env = append(cmd.Env, "GOGC="+b.gogc)
	}
	start := time.Now()
	err := cmd.Run()
	c := cost{wall: time.Since(start), stdout: stdout.Bytes(), stderr: stderr.Bytes()}
	if err != nil && (cmd.ProcessState.ExitCode() != 1 || c.findings() == 0 || crashLine.Match(c.stderr)) {
		b.must(fmt.Errorf("%s: %w\n%s", strings.Join(args, " "), err, c.stderr))
	}
	c.cpu = cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	c.largestMB = int64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) >> 10
	if runtime.GOOS == "darwin" { // which counts bytes, not kilobytes
		c.largestMB >>= 10
	}
	return c
}

func (c cost) findings() int {
	return len(findingLine.FindAll(c.stdout, -1)) + len(findingLine.FindAll(c.stderr, -1))
}
