package terms

import (
	"strconv"

	"likely/codec"
)

type Terms struct {
	Limits struct{ Users, Groups int64 }
}

func Read(data []byte) (*Terms, error) {
	t := new(Terms)
	return t, codec.Unmarshal(data, t)
}

func Number(text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil {
		return 0, err
	}
	return n, nil
}
