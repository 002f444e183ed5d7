#include <undular/compiled/instances.hpp>
#include <undular/study/model_parts.hpp>

namespace undular::detail::study {
template Model<double> make_model<double>(const ModelParts&);
template Model<float> make_model<float>(const ModelParts&);
}  // namespace undular::detail::study
