package main

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"time"
)

// The messages of the GOCACHEPROG protocol.
type (
	cacheRequest struct {
		ID                 int64
		Command            string
		ActionID, OutputID []byte
		BodySize           int64
	}
	cacheResponse struct {
		ID            int64
		KnownCommands []string   `json:",omitempty"`
		Miss          bool       `json:",omitempty"`
		OutputID      []byte     `json:",omitempty"`
		Size          int64      `json:",omitempty"`
		Time          *time.Time `json:",omitempty"`
		DiskPath      string     `json:",omitempty"`
	}
)

// cacheProg SHARED LOCAL is a GOCACHEPROG. The folder SHARED stands for a
// remote store, and the go command sees only the copies in LOCAL.
func cacheProg() {
	shared, local := os.Args[1], os.Args[2]
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	type entry struct{ OutputID, Body []byte }

	in, out := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	check(out.Encode(cacheResponse{KnownCommands: []string{"get", "put"}}))
	for {
		var req cacheRequest
		if err := in.Decode(&req); err == io.EOF {
			return
		} else {
			check(err)
		}
		res, e := cacheResponse{ID: req.ID}, entry{OutputID: req.OutputID}
		stored := filepath.Join(shared, hex.EncodeToString(req.ActionID))
		if req.Command == "put" {
			if req.BodySize > 0 {
				check(in.Decode(&e.Body))
			}
			data, err := json.Marshal(e)
			check(err)
			check(os.WriteFile(stored, data, 0o666))
		} else if data, err := os.ReadFile(stored); errors.Is(err, fs.ErrNotExist) {
			res.Miss = true
		} else {
			check(err)
			check(json.Unmarshal(data, &e))
		}
		if !res.Miss {
			res.OutputID, res.Size, res.Time = e.OutputID, int64(len(e.Body)), new(time.Now())
			res.DiskPath = filepath.Join(local, hex.EncodeToString(e.OutputID))
			if _, err := os.Stat(res.DiskPath); err != nil { // a file that exists may be in use
				check(os.WriteFile(res.DiskPath, e.Body, 0o666))
			}
		}
		check(out.Encode(res))
	}
}
