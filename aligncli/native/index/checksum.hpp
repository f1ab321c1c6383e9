// The checksum of a page of an index file.
#pragma once

#include "core/sequences.hpp"

namespace aligncli {

// The same as zlib's crc32, on every CPU. The number of bytes must be a multiple of 64.
uint32_t checksum(Letters bytes);

}  // namespace aligncli
