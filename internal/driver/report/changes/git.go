package changes

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// A repository runs git in one work tree.
type repository struct {
	root string
	env  []string
}

// misleading are the variables that tie git to one repository, or change its diffs and pathspecs.
// A hook has some of them set, and they are wrong in any other folder than the hook's.
var misleading = strings.Fields(`GIT_DIR GIT_WORK_TREE GIT_IMPLICIT_WORK_TREE GIT_COMMON_DIR GIT_INDEX_FILE GIT_OBJECT_DIRECTORY
	GIT_PREFIX GIT_DIFF_OPTS GIT_EXTERNAL_DIFF GIT_LITERAL_PATHSPECS GIT_GLOB_PATHSPECS GIT_NOGLOB_PATHSPECS GIT_ICASE_PATHSPECS`)

// open finds the work tree around dir. location holds the variables that say where it is, if any.
func open(dir string, location ...string) (*repository, error) {
	env := slices.DeleteFunc(os.Environ(), func(v string) bool {
		name, _, _ := strings.Cut(v, "=")
		return slices.Contains(misleading, name)
	})
	repo := &repository{dir, slices.Concat(env, location, []string{"GIT_OPTIONAL_LOCKS=0"})}
	root, err := repo.git("rev-parse", "--show-toplevel")
	repo.root = filepath.FromSlash(strings.TrimSuffix(root, "\n"))
	return repo, err
}

// openUsers is like open, but lets the environment name a repository that git would not find from dir.
func openUsers(dir string) (*repository, error) {
	repo, err := open(dir)
	gitDir, tree := os.Getenv("GIT_DIR"), os.Getenv("GIT_WORK_TREE")
	if gitDir == "" || err == nil && !(filepath.IsAbs(gitDir) && filepath.IsAbs(tree)) {
		return repo, err
	}
	if gitDir, err = filepath.Abs(gitDir); err != nil {
		return nil, err
	}
	if repo, err = open(dir, "GIT_DIR="+gitDir); err != nil && tree == "" {
		return nil, err
	} else if tree == "" {
		tree = repo.root
	}
	if tree, err = filepath.Abs(tree); err != nil {
		return nil, err
	}
	return open(dir, "GIT_DIR="+gitDir, "GIT_WORK_TREE="+tree)
}

func (repo *repository) git(args ...string) (string, error) {
	cmd := exec.Command("git", args...)
	cmd.Dir, cmd.Env = repo.root, repo.env
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("git %s: %s", args[0], bytes.TrimSpace(exit.Stderr))
	}
	return string(out), err
}

// resolve returns the name of an object, or "" if there is none.
func (repo *repository) resolve(rev string) string {
	name, _ := repo.git("rev-parse", "--verify", "--quiet", "--end-of-options", rev)
	return strings.TrimSpace(name)
}

// unborn reports whether rev names the current branch, and that has no commit yet.
func (repo *repository) unborn(rev string) bool {
	branch, err := repo.git("symbolic-ref", "--quiet", "HEAD")
	branch = strings.TrimSpace(branch)
	return err == nil && (rev == "HEAD" || rev == "@" || "refs/heads/"+rev == branch) && repo.resolve(branch) == ""
}

// compare returns the changes since commit to the files that match, by slash-separated path.
func (repo *repository) compare(commit string, pathspecs []string) (map[string]*file, error) {
	// Each option overrides a setting that a user may have made.
	diff, err := repo.git(append([]string{"diff", "--unified=0", "--inter-hunk-context=0", "--find-renames", "--ignore-space-change", "--text",
		"--no-color", "--no-ext-diff", "--no-textconv", "--no-prefix", "--ignore-submodules", commit, "--"}, pathspecs...)...)
	if err != nil {
		return nil, err
	}
	files := parseDiff(diff)
	untracked, err := repo.git(append([]string{"ls-files", "-z", "--others", "--exclude-standard", "--"}, pathspecs...)...)
	for name := range strings.SplitSeq(untracked, "\x00") {
		files[name] = &file{whole: true}
	}
	return files, err
}
