model: real
