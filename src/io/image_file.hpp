// fields.vti: the fields of a flat grid once more, for ParaView.
//
// VTK's HDF reader wants the axes of one node left out of the arrays, while fields.vtkhdf always has [z, y,
// x]. So where a grid has such an axis, ParaView gets this copy in VTK's XML format.
#pragma once

#include "io/files.hpp"
#include "io/output_fields.hpp"

namespace enskog {

bool needs_image_file(const Problem& problem);

/// Writes into the draft of `file`, and leaves committing to the caller.
void write_image(StagedFile& file, const Problem& problem, const Layout& layout,
                 const std::vector<OutputField>& fields);

}  // namespace enskog
